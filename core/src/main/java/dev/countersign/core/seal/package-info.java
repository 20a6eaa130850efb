/** Messages that a site signs and that only their recipients can read: CMS with ECDSA P-256 and ML-KEM-768. */
@NullMarked
package dev.countersign.core.seal;

import org.jspecify.annotations.NullMarked;
