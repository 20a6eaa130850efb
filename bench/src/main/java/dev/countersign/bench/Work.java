package dev.countersign.bench;

import java.time.Duration;

/** One side of a comparison. */
@FunctionalInterface
public interface Work {
    /** Works for about this long, and gives operations a second. Throws if one had the wrong outcome. */
    double turn(Duration length) throws Exception;
}
