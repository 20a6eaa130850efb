package dev.countersign.core.heartbeat;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Product;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What one running process of a node says about itself.
 *
 * @param process new at each start
 * @param sequence rises with each heartbeat of the process, so that a replayed one is detected
 * @param interval how often it intends to report
 * @param keyrings by name, those that are on its disk and in use
 * @param version of Countersign; absent before 1.0.0, and for a peer that reports in envelopes
 * @param viewRevision the site's revision of the view that it verifies from; 0 confirms none
 */
public record HeartbeatReport(
        UUID process,
        long sequence,
        Instant clock,
        Duration interval,
        Map<String, KeyringReport> keyrings,
        @Nullable String version,
        long viewRevision) {
    static final Duration MIN_INTERVAL = Duration.ofMillis(100);
    static final Duration MAX_INTERVAL = Duration.ofHours(1);
    private static final Pattern VERSION = Pattern.compile("[0-9A-Za-z.+-]{1,32}");

    public HeartbeatReport {
        Objects.requireNonNull(process);
        Objects.requireNonNull(clock);
        checkInterval(interval);
        if (clock.getEpochSecond() < 0 || clock.getEpochSecond() > Integer.MAX_VALUE * 100L) {
            throw ProblemException.invalid("clock", "The clock is out of range. Set it, with NTP for example.");
        }
        keyrings = Map.copyOf(keyrings);
        version = version != null && VERSION.matcher(version).matches() ? version : null;
    }

    /** The report of a process of this release. */
    public HeartbeatReport(
            UUID process, long sequence, Instant clock, Duration interval, Map<String, KeyringReport> keyrings) {
        this(process, sequence, clock, interval, keyrings, Product.VERSION, 0);
    }

    /** Without the keyrings that the node does not hold, which also bounds what is stored. */
    public HeartbeatReport only(Set<String> held) {
        Map<String, KeyringReport> kept = new HashMap<>(keyrings);
        kept.keySet().retainAll(held);
        return new HeartbeatReport(process, sequence, clock, interval, kept, version, viewRevision);
    }

    public static Duration checkInterval(Duration interval) {
        if (interval.compareTo(MIN_INTERVAL) < 0 || interval.compareTo(MAX_INTERVAL) > 0) {
            throw ProblemException.invalid("interval", "Choose a heartbeat interval from 100ms to 1h.");
        }
        return interval;
    }
}
