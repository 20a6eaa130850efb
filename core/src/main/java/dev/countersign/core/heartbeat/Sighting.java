package dev.countersign.core.heartbeat;

import java.time.Duration;
import java.time.Instant;

/**
 * The latest report of one process of a node, with times by the server's clock.
 *
 * @param source the address that it came from
 */
public record Sighting(String node, HeartbeatReport report, String source, Instant firstSeen, Instant lastSeen) {
    public NodeHealth health(Instant now) {
        return NodeHealth.of(lastSeen, report.interval(), now);
    }

    /** Positive when the node's clock is ahead. */
    public Duration clockOffset() {
        return Duration.between(lastSeen, report.clock());
    }

    /** Whether both ran at once, which a restart does not explain. */
    boolean overlaps(Sighting other) {
        return lastSeen.isAfter(other.firstSeen) && other.lastSeen.isAfter(firstSeen);
    }
}
