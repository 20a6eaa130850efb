/** Administering policies. */
@NullMarked
package dev.countersign.ejb.policy;

import org.jspecify.annotations.NullMarked;
