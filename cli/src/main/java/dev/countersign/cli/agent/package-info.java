/** The commands that run on a node: joining, and keeping its secrets current. */
@NullMarked
package dev.countersign.cli.agent;

import org.jspecify.annotations.NullMarked;
