package dev.countersign.core.rotation;

import dev.countersign.core.heartbeat.KeyringReport;
import dev.countersign.core.heartbeat.LastHeartbeat;
import dev.countersign.core.heartbeat.Presence;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What an agent last reported about one keyring.
 *
 * @param revision the keyring's revision that it has. An agent never goes back to a lower one.
 * @param switched it has signed with this version since then at the latest; absent if it has never signed with another
 */
public record HolderReport(
        long revision,
        Set<UUID> accepts,
        UUID signs,
        @Nullable Instant switched,
        Instant lastHeard) {
    public HolderReport {
        accepts = Set.copyOf(accepts);
    }

    /** From the last heartbeats of a node's processes, past and present. Empty if a running one lacks the keyring. */
    public static Optional<HolderReport> of(List<LastHeartbeat> heartbeats, String keyring, Instant now) {
        Presence presence = Presence.of(heartbeats, now);
        return presence.keyring(keyring).map(confirmed -> {
            KeyringReport report = confirmed.report();
            Instant switched = switched(heartbeats, keyring, report.signs());
            return new HolderReport(report.revision(), report.accepts(), report.signs(), switched, presence.lastSeen());
        });
    }

    /** The report of a replica that lacks the keyring. */
    public static HolderReport ofNothing(Instant lastHeard) {
        return new HolderReport(0, Set.of(), new UUID(0, 0), null, lastHeard);
    }

    /** The report of two replicas of one node, which are as far as the one that is behind. */
    public HolderReport and(HolderReport other) {
        HolderReport behind = revision <= other.revision ? this : other;
        Set<UUID> both = new HashSet<>(accepts);
        both.retainAll(other.accepts);
        Instant last = switched == null || (other.switched != null && other.switched.isAfter(switched))
                ? other.switched
                : switched;
        return new HolderReport(behind.revision, both, behind.signs, last, behind.lastHeard);
    }

    /** A new or restarted process is not a switch, or a fleet that scales all day would never finish a quiet period. */
    private static @Nullable Instant switched(List<LastHeartbeat> heartbeats, String keyring, UUID signs) {
        Instant lastOther = Instant.MIN;
        List<Instant> starts = new ArrayList<>();
        for (LastHeartbeat process : heartbeats) {
            KeyringReport report = process.report().keyrings().get(keyring);
            if (report != null && report.signs().equals(signs)) {
                starts.add(process.since().getOrDefault(keyring, process.lastSeen()));
            } else if (report != null && process.lastSeen().isAfter(lastOther)) {
                lastOther = process.lastSeen();
            }
        }
        Instant firstSeen = heartbeats.stream()
                .map(LastHeartbeat::firstSeen)
                .min(Comparator.naturalOrder())
                .orElseThrow();
        Instant switched = starts.stream()
                .filter(lastOther::isBefore)
                .min(Comparator.naturalOrder())
                .orElse(lastOther);
        return switched.equals(firstSeen) ? null : switched;
    }
}
