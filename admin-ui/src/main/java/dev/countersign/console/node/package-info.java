/** The pages about nodes, the allowlist and tickets. */
@NullMarked
package dev.countersign.console.node;

import org.jspecify.annotations.NullMarked;
