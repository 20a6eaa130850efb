/** Workload tokens, by which a site says that a replica's key speaks for a node, and what it takes to check them. */
@NullMarked
package dev.countersign.core.workload;

import org.jspecify.annotations.NullMarked;
