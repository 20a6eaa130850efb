/** CSV files in and out. */
@NullMarked
package dev.countersign.web.transfer;

import org.jspecify.annotations.NullMarked;
