/** The pages about policies. */
@NullMarked
package dev.countersign.console.policy;

import org.jspecify.annotations.NullMarked;
