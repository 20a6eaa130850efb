/** The first page: whether the fleet is healthy, and what needs attention. */
@NullMarked
package dev.countersign.console.overview;

import org.jspecify.annotations.NullMarked;
