package dev.countersign.ejb.fleet.heartbeat;

import dev.countersign.core.heartbeat.KeyringReport;
import dev.countersign.core.heartbeat.LastHeartbeat;
import dev.countersign.core.heartbeat.NodeHealth;
import dev.countersign.core.heartbeat.Presence;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A node's heartbeat data, as shown to administrators.
 *
 * @param clockOffsetMillis positive when the node's clock is ahead
 * @param duplicates the addresses of the processes that use this id at once; empty when there is only one
 * @param version of Countersign; absent before 1.0.0, and for a peer that reports in envelopes
 */
public record PresenceView(
        NodeHealth health,
        Instant lastSeen,
        Duration interval,
        String source,
        long clockOffsetMillis,
        List<String> duplicates,
        List<HeldVersions> secretVersions,
        @Nullable String version) {
    /**
     * The versions of a keyring that the node has confirmed, by number.
     *
     * @param signsWith absent when the site no longer knows that version
     */
    public record HeldVersions(
            String keyring, List<Integer> accepts, @Nullable Integer signsWith) {
        static HeldVersions of(Keyring keyring, KeyringReport report) {
            return new HeldVersions(
                    keyring.name(),
                    numbers(keyring, report.accepts()).toList(),
                    numbers(keyring, Set.of(report.signs())).findFirst().orElse(null));
        }

        private static Stream<Integer> numbers(Keyring keyring, Set<UUID> ids) {
            return keyring.versions().stream()
                    .filter(version -> ids.contains(version.id()))
                    .map(SecretVersion::number);
        }
    }

    public static PresenceView of(PresenceRow row, TrustSnapshot trust, Instant now) {
        Presence presence = row.presence(now);
        LastHeartbeat latest = presence.latest();
        List<HeldVersions> versions = latest.report().keyrings().keySet().stream()
                .sorted()
                .flatMap(name -> trust.keyring(name).stream())
                .flatMap(keyring ->
                        presence.keyring(keyring.name()).map(held -> HeldVersions.of(keyring, held.report())).stream())
                .toList();
        return new PresenceView(
                row.health(),
                latest.lastSeen(),
                latest.report().interval(),
                latest.source(),
                latest.clockOffset().toMillis(),
                presence.twins(),
                versions,
                latest.report().version());
    }
}
