/** Joined nodes that send heartbeats through rotations: many for a minute, or few for long. */
@NullMarked
package dev.countersign.bench.fleet;

import org.jspecify.annotations.NullMarked;
