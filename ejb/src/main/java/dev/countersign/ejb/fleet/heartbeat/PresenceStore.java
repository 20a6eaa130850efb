package dev.countersign.ejb.fleet.heartbeat;

import dev.countersign.core.Capabilities;
import dev.countersign.core.Text;
import dev.countersign.core.heartbeat.HeartbeatLog;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.heartbeat.LastHeartbeat;
import dev.countersign.core.heartbeat.Presence;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.fleet.replica.ReplicaCache;
import dev.countersign.ejb.fleet.replica.ReplicaRow;
import dev.countersign.ejb.platform.database.Batches;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.BackgroundLoops;
import dev.countersign.ejb.platform.site.StartedEvent;
import dev.countersign.ejb.platform.site.StoppingEvent;
import dev.countersign.ejb.trust.TrustChangeEvent;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import jakarta.persistence.LockModeType;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Buffers the nodes' heartbeats in memory, writes them in batches, and reads them back as {@link Presence}s. */
@ApplicationScoped
public class PresenceStore {
    private static final Logger LOG = Logger.getLogger(PresenceStore.class.getName());
    private static final Duration PAUSE = Duration.ofMillis(500);
    private static final int BATCH = 500;

    private final HeartbeatLog log = new HeartbeatLog();

    @Inject
    Database database;

    @Inject
    BackgroundLoops background;

    @Inject
    ReplicaCache replicas;

    @Inject
    Clock clock;

    void start(@Observes StartedEvent started) {
        database.read(em -> em.createQuery("from PresenceRow where lastSeen > :limit", PresenceRow.class)
                        .setParameter("limit", clock.instant().minus(HeartbeatLog.MEMORY))
                        .getResultList())
                .forEach(row -> log.restore(row.heartbeats()));
        background.every(PAUSE, "Writing heartbeats", this::flush);
    }

    void stop(@Observes StoppingEvent stopping) {
        flush();
    }

    /** What another key reported is no evidence for the new one, unless the node announced it. */
    void forgetOnNewKey(@Observes TrustChangeEvent event) {
        if (event.change() instanceof TrustChange.OfNode change) {
            Node before = event.before().node(change.key()).orElse(null);
            Node after = change.node();
            if (before != null && (after == null || !continues(before, after))) {
                event.edit()
                        .em()
                        .createQuery("delete from PresenceRow where node = :node")
                        .setParameter("node", change.key())
                        .executeUpdate();
            }
        }
    }

    private static boolean continues(Node before, Node after) {
        return before.publicKey() == null
                ? after.publicKey() == null
                : after.knownKeys().contains(before.publicKey());
    }

    /** Buffers a report, or refuses a replayed one. Runs no SQL. */
    public void record(String node, HeartbeatReport report, String source) {
        record(node, report, Capabilities.NONE, source);
    }

    /** As above, for a node that states its capabilities. */
    public void record(String node, HeartbeatReport report, Capabilities capabilities, String source) {
        log.record(node, report, capabilities, source, clock.instant().truncatedTo(ChronoUnit.MILLIS));
    }

    /** What is stored about these nodes, by id. One that has never reported is left out. */
    public Map<String, Presence> of(EntityManager em, Collection<String> nodes) {
        Instant now = clock.instant();
        return rows(em, nodes).values().stream().collect(Collectors.toMap(PresenceRow::node, row -> row.presence(now)));
    }

    /** By node, the presence of each of its live replicas that has reported. */
    public Map<String, List<Presence>> ofReplicas(EntityManager em, Collection<String> nodes) {
        Instant now = clock.instant();
        return ReplicaRow.live(em, nodes, now).stream()
                .collect(Collectors.groupingBy(
                        ReplicaRow::node,
                        Collectors.flatMapping(row -> row.presence(now).stream(), Collectors.toList())));
    }

    public Map<String, PresenceRow> rows(EntityManager em, Collection<String> nodes) {
        Map<String, PresenceRow> rows = new HashMap<>();
        Batches.of(nodes, BATCH).forEach(batch -> rows.putAll(find(em, batch, LockModeType.NONE)));
        return rows;
    }

    /** Writes what has been reported since the last time. What fails to be written is kept for the next. */
    public synchronized void flush() {
        Map<String, List<LastHeartbeat>> heard = log.unwritten().stream()
                .collect(Collectors.groupingBy(LastHeartbeat::node, TreeMap::new, Collectors.toList()));
        Batches.of(heard.keySet(), BATCH).forEach(batch -> {
            database.write(em -> {
                Map<String, PresenceRow> rows = find(em, batch, LockModeType.PESSIMISTIC_WRITE);
                batch.forEach(node -> write(em, node, rows.get(node), heard.getOrDefault(node, List.of())));
            });
            batch.forEach(node -> log.written(heard.getOrDefault(node, List.of())));
        });
        replicas.flush();
    }

    private void write(EntityManager em, String node, @Nullable PresenceRow stored, List<LastHeartbeat> heard) {
        Instant now = clock.instant();
        boolean known = stored != null && stored.isDuplicate();
        PresenceRow row = stored == null ? new PresenceRow(node, heard, now) : stored;
        if (stored == null) {
            em.persist(row);
        } else {
            row.add(heard, now);
        }
        if (row.isDuplicate() && !known) {
            LOG.warning("Node " + Text.quote(node) + " is running more than once, at "
                    + row.presence(now).twins() + ". Unless these are its replicas, its key was copied: revoke it.");
        }
    }

    /** In the order of their keys, so that instances lock rows in the same order. */
    private static Map<String, PresenceRow> find(EntityManager em, List<String> nodes, LockModeType lock) {
        return em
                .createQuery("from PresenceRow where node in :nodes order by node", PresenceRow.class)
                .setParameter("nodes", nodes)
                .setLockMode(lock)
                .getResultList()
                .stream()
                .collect(Collectors.toMap(PresenceRow::node, row -> row));
    }
}
