/** The calls by which nodes get their keys pinned. */
@NullMarked
package dev.countersign.ejb.join;

import org.jspecify.annotations.NullMarked;
