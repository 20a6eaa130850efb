package dev.countersign.core.heartbeat;

import dev.countersign.core.Labelled;
import java.time.Duration;
import java.time.Instant;

/** How long a node has been silent, measured in its own heartbeat intervals. */
public enum NodeHealth implements Labelled {
    HEALTHY,
    LATE,
    UNREACHABLE;

    private static final int LATE_AFTER = 3;
    private static final int UNREACHABLE_AFTER = 10;
    /** Reports are written in batches, so the stored time lags. */
    private static final Duration GRACE = Duration.ofSeconds(2);

    public static NodeHealth of(Instant lastSeen, Duration interval, Instant now) {
        if (now.isAfter(lastSeen.plus(interval.multipliedBy(UNREACHABLE_AFTER)).plus(GRACE))) {
            return UNREACHABLE;
        }
        return now.isAfter(lastSeen.plus(interval.multipliedBy(LATE_AFTER)).plus(GRACE)) ? LATE : HEALTHY;
    }
}
