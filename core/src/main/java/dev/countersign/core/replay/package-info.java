/** Remembers nonces, so that each signed request serves once. */
@NullMarked
package dev.countersign.core.replay;

import org.jspecify.annotations.NullMarked;
