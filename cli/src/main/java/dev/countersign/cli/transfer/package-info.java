/** The commands that import and export CSV files. */
@NullMarked
package dev.countersign.cli.transfer;

import org.jspecify.annotations.NullMarked;
