/** The commands that make keys and sign requests. */
@NullMarked
package dev.countersign.cli.sign;

import org.jspecify.annotations.NullMarked;
