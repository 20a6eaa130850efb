/** The {@code countersign} command. {@link dev.countersign.cli.Countersign} lists its commands. */
@NullMarked
package dev.countersign.cli;

import org.jspecify.annotations.NullMarked;
