/** The commands that look after the site itself: backups and the master key. */
@NullMarked
package dev.countersign.cli.maintenance;

import org.jspecify.annotations.NullMarked;
