/** The page for backups and the master key. */
@NullMarked
package dev.countersign.console.maintenance;

import org.jspecify.annotations.NullMarked;
