/** Measures gossip among real sites on loopback. */
@NullMarked
package dev.countersign.bench.gossip;

import org.jspecify.annotations.NullMarked;
