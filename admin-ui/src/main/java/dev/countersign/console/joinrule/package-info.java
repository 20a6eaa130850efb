/** The pages for join rules and the joins that they refused. */
@NullMarked
package dev.countersign.console.joinrule;

import org.jspecify.annotations.NullMarked;
