/** The clients of {@code deploy/run --demo}: a small fleet with the usual faults. */
@NullMarked
package dev.countersign.demo;

import org.jspecify.annotations.NullMarked;
