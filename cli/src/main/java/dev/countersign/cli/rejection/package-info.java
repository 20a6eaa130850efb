/** The command that explains refused requests. */
@NullMarked
package dev.countersign.cli.rejection;

import org.jspecify.annotations.NullMarked;
