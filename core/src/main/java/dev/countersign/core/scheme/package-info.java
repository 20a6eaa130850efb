/** The wire formats. A scheme only reads a request into claims, and signs one; the verifier judges the claims. */
@NullMarked
package dev.countersign.core.scheme;

import org.jspecify.annotations.NullMarked;
