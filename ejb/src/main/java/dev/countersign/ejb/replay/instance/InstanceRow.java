package dev.countersign.ejb.replay.instance;

import dev.countersign.core.heartbeat.NodeHealth;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The stored registration of one run of an instance. */
@Entity
@Table(name = "instance")
public class InstanceRow {
    @Id
    private UUID id;

    private String host;
    private Instant started;
    private Instant lastSeen;
    private Instant servesUntil;
    private String replayStore;
    private @Nullable String nextMasterKeyId;
    private @Nullable String obstacle;
    private @Nullable String masterKeyProblem;
    private double quotaUsed;

    protected InstanceRow() {}

    InstanceRow(UUID id, String host, String replayStore, Instant now) {
        this.id = id;
        this.host = host;
        this.replayStore = replayStore;
        this.started = now;
        this.lastSeen = now;
        this.servesUntil = now;
    }

    /** The instances that may be accepting requests. */
    public static List<InstanceRow> serving(EntityManager em) {
        return em.createQuery("from InstanceRow where servesUntil > instant order by started", InstanceRow.class)
                .getResultList();
    }

    void seen(Instant now, Instant until, Optional<String> nextKey, InstanceCondition condition) {
        lastSeen = now;
        servesUntil = until;
        nextMasterKeyId = nextKey.orElse(null);
        obstacle = condition.obstacle();
        masterKeyProblem = condition.masterKeyProblem();
        quotaUsed = condition.quotaUsed();
    }

    UUID id() {
        return id;
    }

    String host() {
        return host;
    }

    /** Its host, and enough of its id to tell apart the instances of one host. */
    public String name() {
        return InstanceView.nameOf(host, id);
    }

    public Optional<String> masterKeyProblem() {
        return Optional.ofNullable(masterKeyProblem);
    }

    Instant servesUntil() {
        return servesUntil;
    }

    public Optional<String> nextMasterKeyId() {
        return Optional.ofNullable(nextMasterKeyId);
    }

    /** {@code current} is the condition of the answering instance, which is newer than its row. */
    InstanceView view(Optional<UUID> leaseHolder, UUID answering, InstanceCondition current, Instant now) {
        InstanceCondition condition =
                answering.equals(id) ? current : new InstanceCondition(obstacle, masterKeyProblem, quotaUsed);
        return new InstanceView(
                id,
                host,
                started,
                lastSeen,
                NodeHealth.of(lastSeen, InstanceRegistry.INTERVAL, now),
                leaseHolder.equals(Optional.of(id)),
                answering.equals(id),
                replayStore,
                nextMasterKeyId,
                condition.obstacle(),
                condition.masterKeyProblem(),
                condition.quotaUsed());
    }
}
