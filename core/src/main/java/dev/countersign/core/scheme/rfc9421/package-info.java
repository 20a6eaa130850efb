/** HTTP Message Signatures (RFC 9421) with Content-Digest (RFC 9530), for requests. */
@NullMarked
package dev.countersign.core.scheme.rfc9421;

import org.jspecify.annotations.NullMarked;
