/** Judges, for a proxy that is already there, the request that it describes. */
@NullMarked
package dev.countersign.web.forwardauth;

import org.jspecify.annotations.NullMarked;
