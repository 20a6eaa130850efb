/** All that decides who is let in, as one immutable value that is swapped whole. */
@NullMarked
package dev.countersign.core.trust;

import org.jspecify.annotations.NullMarked;
