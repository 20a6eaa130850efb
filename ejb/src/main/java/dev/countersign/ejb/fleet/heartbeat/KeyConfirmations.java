package dev.countersign.ejb.fleet.heartbeat;

import dev.countersign.core.Capability;
import dev.countersign.core.Text;
import dev.countersign.core.join.ScheduledRekey;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.peer.SiteMap;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.scheduling.ScheduledJob;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.platform.site.StartedEvent;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.trust.NodeRow;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.TrustRows;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Works out who does not accept a node's announced key yet, and tells the other sites what this one sees. */
@ApplicationScoped
public class KeyConfirmations implements ScheduledJob {
    private static final Duration RECORD_LIFETIME = Duration.ofDays(1);
    private static final int NODES_PER_RUN = 50;

    /** What one site says of an announced key. It is a replicated record. */
    record SiteReport(NodeKey key, List<String> waitingFor) {}

    private volatile Instant started = Instant.EPOCH;

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    PresenceStore presences;

    @Inject
    SiteMapCache sites;

    @Inject
    Site site;

    @Inject
    Clock clock;

    void start(@Observes StartedEvent event) {
        started = clock.instant();
    }

    /** The sites that would drop an announced key, so that none may be announced. */
    public List<String> olderSites() {
        SiteMap map = sites.map();
        return map.members().stream()
                .filter(id -> Optional.ofNullable(map.announced().get(id))
                        .filter(said -> said.capabilities().has(Capability.KEY_ROLLOVER))
                        .isEmpty())
                .map(id -> "site " + Text.quote(id)
                        + " runs an older release, which cannot accept two keys, or has not been heard from")
                .toList();
    }

    /** The verifiers, instances and sites that do not accept the node's announced key yet. */
    public List<String> waitingFor(EntityManager em, NodeRow row) {
        List<String> waiting = new ArrayList<>(atThisSite(em, row));
        NodeKey announced = row.node().rollover().announced();
        for (String other : sites.map(em).members()) {
            String name = "site " + Text.quote(other);
            ReplicatedRecords.find(em, recordId(row.id(), other), SiteReport.class)
                    .filter(report -> report.key().equals(announced))
                    .ifPresentOrElse(
                            report -> report.waitingFor().forEach(who -> waiting.add("at " + name + ", " + who)),
                            () -> waiting.add(name + " has not confirmed the new key"));
        }
        return new ScheduledRekey.Progress(waiting).waitingFor();
    }

    @Override
    public Duration every() {
        return Duration.ofSeconds(2);
    }

    @Override
    public void run() {
        if (sites.map().isAlone()) {
            return;
        }
        TrustSnapshot trust = store.snapshot();
        List<Node> announcing = trust.nodes().stream()
                .filter(node -> node.rollover().announced() != null && trust.admits(node))
                .collect(Collectors.toCollection(ArrayList::new));
        Collections.shuffle(announcing);
        Map<String, SiteReport> news = new HashMap<>();
        announcing.stream()
                .limit(NODES_PER_RUN)
                .forEach(node -> database.read(em -> changedReport(em, node.id()))
                        .ifPresent(report -> news.put(recordId(node.id(), site.id()), report)));
        if (!news.isEmpty()) {
            store.change(
                    Actor.SYSTEM,
                    edit -> news.forEach((id, report) ->
                            ReplicatedRecords.write(edit, id, 0, edit.now().plus(RECORD_LIFETIME), report)));
        }
    }

    private Optional<SiteReport> changedReport(EntityManager em, String node) {
        Optional<SiteReport> told = ReplicatedRecords.find(em, recordId(node, site.id()), SiteReport.class);
        return TrustRows.find(em, NodeRow.class, node)
                .flatMap(row -> Optional.ofNullable(row.node().rollover().announced())
                        .map(key -> new SiteReport(key, atThisSite(em, row))))
                .filter(report -> !told.equals(Optional.of(report)));
    }

    private List<String> atThisSite(EntityManager em, NodeRow row) {
        Instant now = clock.instant();
        Stream<String> instances = em
                .createQuery(
                        "select id from UseRecorderRow where id <> :self and servesUntil > :now and trustRevision < :revision order by id",
                        UUID.class)
                .setParameter("self", site.instance())
                .setParameter("now", now)
                .setParameter("revision", row.revision())
                .getResultList()
                .stream()
                .map(id -> "instance " + id + " has not confirmed the new key");
        List<String> ids = ScheduledRekey.verifiersOf(row.node(), store.snapshot());
        Stream<String> verifiers = Stream.concat(
                        presences.of(em, ids).values().stream(),
                        presences.ofReplicas(em, ids).values().stream().flatMap(List::stream))
                .flatMap(verifier -> ScheduledRekey.obstacle(verifier, row.revision(), started, now).stream())
                .sorted();
        return new ScheduledRekey.Progress(Stream.concat(instances, verifiers).toList()).waitingFor();
    }

    private static String recordId(String node, String site) {
        return "announced-key/" + node + "/" + site;
    }
}
