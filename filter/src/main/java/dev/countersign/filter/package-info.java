/** Protects Jakarta REST resources: annotate one with {@link dev.countersign.filter.Countersigned}. */
@NullMarked
package dev.countersign.filter;

import org.jspecify.annotations.NullMarked;
