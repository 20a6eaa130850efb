/** How a node gets its keys pinned: by ticket, by cluster key, or by its old key. */
@NullMarked
package dev.countersign.core.join;

import org.jspecify.annotations.NullMarked;
