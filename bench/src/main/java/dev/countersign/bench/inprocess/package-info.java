/** The verifier by itself, on one thread, beside a peer library and beside itself at other sizes. */
@NullMarked
package dev.countersign.bench.inprocess;

import org.jspecify.annotations.NullMarked;
