/** The commands for nodes, the allowlist and tickets. */
@NullMarked
package dev.countersign.cli.node;

import org.jspecify.annotations.NullMarked;
