/** What sites ask of each other beyond gossip: votes, and errands to a home site through at most one relay. */
@NullMarked
package dev.countersign.core.quorum;

import org.jspecify.annotations.NullMarked;
