/** The replicas that joined at this site by a join rule: their rows, their heartbeats, and shutting them out. */
@NullMarked
package dev.countersign.ejb.fleet.replica;

import org.jspecify.annotations.NullMarked;
