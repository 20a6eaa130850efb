/** Stores join rules, and checks a workload's OIDC token against one. */
@NullMarked
package dev.countersign.ejb.fleet.joinrule;

import org.jspecify.annotations.NullMarked;
