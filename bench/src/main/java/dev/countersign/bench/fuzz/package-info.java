/** Jazzer's targets. Any input must give a verdict or a clear refusal, never another exception or a hang. */
@NullMarked
package dev.countersign.bench.fuzz;

import org.jspecify.annotations.NullMarked;
