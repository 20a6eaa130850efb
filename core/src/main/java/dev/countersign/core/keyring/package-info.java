/** Named shared secrets in versions. */
@NullMarked
package dev.countersign.core.keyring;

import org.jspecify.annotations.NullMarked;
