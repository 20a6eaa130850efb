/** Secret bytes, how they are written as text, and how they are encrypted at rest. */
@NullMarked
package dev.countersign.core.secret;

import org.jspecify.annotations.NullMarked;
