/** The commands for join rules, and for the replicas that joined by them. */
@NullMarked
package dev.countersign.cli.joinrule;

import org.jspecify.annotations.NullMarked;
