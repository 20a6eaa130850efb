/** A request as it was sent, in one immutable value that the filter, the gateway and forward-auth all make. */
@NullMarked
package dev.countersign.core.request;

import org.jspecify.annotations.NullMarked;
