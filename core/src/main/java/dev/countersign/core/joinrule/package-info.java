/** Join rules: which OIDC tokens of a platform may join as which node. Signatures are checked in {@code ejb}. */
@NullMarked
package dev.countersign.core.joinrule;

import org.jspecify.annotations.NullMarked;
