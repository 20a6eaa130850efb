/** Administering nodes and the allowlist. */
@NullMarked
package dev.countersign.ejb.node;

import org.jspecify.annotations.NullMarked;
