package dev.countersign.ejb.replay.instance;

import dev.countersign.core.health.InstanceHealth;
import dev.countersign.core.heartbeat.NodeHealth;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An instance as administrators see it. Its times are by the database's clock.
 *
 * @param answering it is the one that made this list
 * @param obstacle why it cannot verify
 */
public record InstanceView(
        UUID id,
        String host,
        Instant started,
        Instant lastSeen,
        NodeHealth health,
        boolean holdsLease,
        boolean answering,
        String replayStore,
        @Nullable String nextMasterKeyId,
        @Nullable String obstacle,
        @Nullable String masterKeyProblem,
        double quotaUsed) {
    static String nameOf(String host, UUID id) {
        return host + " (" + id.toString().substring(0, 8) + ")";
    }

    public InstanceHealth report() {
        return new InstanceHealth(nameOf(host, id), started, lastSeen, health, obstacle, masterKeyProblem, quotaUsed);
    }
}
