/** Rounds with each peer, and what this site adds to them besides trust. */
@NullMarked
package dev.countersign.ejb.gossip;

import org.jspecify.annotations.NullMarked;
