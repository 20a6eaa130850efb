/** The pages about who may act, and who did. */
@NullMarked
package dev.countersign.console.access;

import org.jspecify.annotations.NullMarked;
