/** What every concept shares: names, text from outside, hashes, and the one way to report bad input. */
@NullMarked
package dev.countersign.core;

import org.jspecify.annotations.NullMarked;
