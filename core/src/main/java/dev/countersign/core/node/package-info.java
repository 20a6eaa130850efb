/** Nodes and their keys. */
@NullMarked
package dev.countersign.core.node;

import org.jspecify.annotations.NullMarked;
