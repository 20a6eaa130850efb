/** When a step of a rotation is safe: evidence about the holders goes in, and a status and the next step come out. */
@NullMarked
package dev.countersign.core.rotation;

import org.jspecify.annotations.NullMarked;
