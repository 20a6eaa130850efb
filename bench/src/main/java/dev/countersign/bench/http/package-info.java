/** The real server under load from wrk, beside its peers and beside itself in other settings. */
@NullMarked
package dev.countersign.bench.http;

import org.jspecify.annotations.NullMarked;
