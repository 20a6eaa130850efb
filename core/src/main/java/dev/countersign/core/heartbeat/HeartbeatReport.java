package dev.countersign.core.heartbeat;

import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import dev.countersign.core.ProblemException;
import java.util.Set;
import java.util.UUID;

/**
 * What one running process of a node says about itself. Versions are named by {@link SecretVersion#id}.
 *
 * @param process new at each start
 * @param sequence rises with each heartbeat of the process, so that a replayed one is known
 * @param interval how often it means to report
 * @param accepts the versions that are on its disk and in use
 * @param signsWith the versions that it may be signing with: one for each keyring, or two while it cannot finish a change
 */
public record HeartbeatReport(
        UUID process, long sequence, Instant clock, Duration interval, Set<UUID> accepts, Set<UUID> signsWith) {
    public static final Duration MIN_INTERVAL = Duration.ofMillis(100);
    public static final Duration MAX_INTERVAL = Duration.ofHours(1);

    public HeartbeatReport {
        Objects.requireNonNull(process);
        Objects.requireNonNull(clock);
        checkInterval(interval);
        accepts = Set.copyOf(accepts);
        signsWith = Set.copyOf(signsWith);
    }

    public static Duration checkInterval(Duration interval) {
        if (interval.compareTo(MIN_INTERVAL) < 0 || interval.compareTo(MAX_INTERVAL) > 0) {
            throw ProblemException.invalid("interval", "Choose a heartbeat interval from 100ms to 1h.");
        }
        return interval;
    }
}
