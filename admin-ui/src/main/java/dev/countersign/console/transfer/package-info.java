/** CSV files in the console: importing nodes after a preview, and the downloads. */
@NullMarked
package dev.countersign.console.transfer;

import org.jspecify.annotations.NullMarked;
