/** How the console's pages slow down as a site grows. */
@NullMarked
package dev.countersign.bench.pages;

import org.jspecify.annotations.NullMarked;
