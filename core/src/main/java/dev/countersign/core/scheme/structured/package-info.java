/** Structured field values (RFC 8941), which the headers of RFC 9421 and RFC 9530 are written in. */
@NullMarked
package dev.countersign.core.scheme.structured;

import org.jspecify.annotations.NullMarked;
