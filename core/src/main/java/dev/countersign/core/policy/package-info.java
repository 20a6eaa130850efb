/** What protects one service. */
@NullMarked
package dev.countersign.core.policy;

import org.jspecify.annotations.NullMarked;
