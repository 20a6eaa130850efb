package dev.countersign.ejb.instance;

import dev.countersign.core.heartbeat.NodeHealth;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;

/** One run of an instance. */
@Entity
@Table(name = "instance")
public class InstanceRow {
    @Id
    private UUID id;

    private String host;
    private Instant started;
    private Instant lastSeen;

    protected InstanceRow() {}

    InstanceRow(UUID id, String host, Instant now) {
        this.id = id;
        this.host = host;
        this.started = now;
        this.lastSeen = now;
    }

    void seen(Instant now) {
        lastSeen = now;
    }

    InstanceView view(Optional<UUID> leaseHolder, Instant now) {
        return new InstanceView(
                id,
                host,
                started,
                lastSeen,
                NodeHealth.of(lastSeen, OwnHeartbeat.INTERVAL, now),
                leaseHolder.equals(Optional.of(id)));
    }
}
