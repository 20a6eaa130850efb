package dev.countersign.ejb.fleet.replica;

import dev.countersign.core.Capabilities;
import dev.countersign.core.heartbeat.HeartbeatLog;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.heartbeat.LastHeartbeat;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.workload.WorkloadToken;
import dev.countersign.ejb.platform.database.Batches;
import dev.countersign.ejb.platform.database.Database;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.persistence.LockModeType;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Keeps replicas' calls from running SQL: it remembers each replica until its token expires, and buffers its heartbeats. */
@ApplicationScoped
public class ReplicaCache {
    private static final int BATCH = 200;

    private final Map<String, Replica> byId = new ConcurrentHashMap<>();
    private final HeartbeatLog log = new HeartbeatLog();

    @Inject
    Database database;

    @Inject
    Clock clock;

    /** The live replica of this node that has this key. */
    public Optional<Replica> find(String node, NodeKey key, TrustSnapshot trust) {
        String id = WorkloadToken.replicaId(key);
        Instant now = clock.instant();
        Predicate<Replica> fits =
                replica -> replica.node().equals(node) && replica.key().equals(key) && replica.isValid(trust, now);
        return Optional.ofNullable(byId.get(id)).filter(fits).or(() -> {
            Optional<Replica> stored = database.read(em -> Optional.ofNullable(em.find(ReplicaRow.class, id))
                    .filter(row -> !row.hasLeft())
                    .map(ReplicaRow::replica)
                    .filter(fits));
            stored.ifPresent(replica -> byId.put(id, replica));
            return stored;
        });
    }

    void forget(String id) {
        byId.remove(id);
    }

    /** Buffers a report, or refuses a replayed one. */
    public void record(Replica replica, HeartbeatReport report, Capabilities capabilities, String source) {
        // No node's id has a slash.
        log.record(
                replica.node() + "/" + replica.id(),
                report,
                capabilities,
                source,
                clock.instant().truncatedTo(ChronoUnit.MILLIS));
    }

    /** Writes the buffered heartbeats to the replicas that still exist, and forgets those that have lapsed. */
    public void flush() {
        Instant now = clock.instant();
        byId.values().removeIf(replica -> !replica.expires().isAfter(now));
        List<LastHeartbeat> unwritten = log.unwritten();
        Map<String, List<LastHeartbeat>> heard = unwritten.stream()
                .collect(Collectors.groupingBy(
                        beat -> beat.node().substring(beat.node().indexOf('/') + 1)));
        for (List<String> batch : Batches.of(heard.keySet(), BATCH)) {
            database.write(em -> em.createQuery(
                            "from ReplicaRow where id in :ids and expires > :now order by id", ReplicaRow.class)
                    .setParameter("ids", batch)
                    .setParameter("now", now)
                    .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                    .getResultList()
                    .forEach(row -> row.add(heard.getOrDefault(row.id(), List.of()))));
        }
        log.written(unwritten);
    }
}
