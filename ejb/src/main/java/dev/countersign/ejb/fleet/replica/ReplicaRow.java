package dev.countersign.ejb.fleet.replica;

import dev.countersign.core.heartbeat.HeartbeatLog;
import dev.countersign.core.heartbeat.KeyringReport;
import dev.countersign.core.heartbeat.LastHeartbeat;
import dev.countersign.core.heartbeat.Presence;
import dev.countersign.core.join.ReplicaJoin;
import dev.countersign.core.joinrule.MatchedClaims;
import dev.countersign.core.joinrule.Workload;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.rotation.HolderReport;
import dev.countersign.core.trust.TrustSnapshot;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.hibernate.annotations.DynamicUpdate;
import org.jspecify.annotations.Nullable;

/** A stored replica. Heartbeats are written without the lock on trust, so an update names only the columns that it changes. */
@Entity
@Table(name = "replica")
@DynamicUpdate
public class ReplicaRow {
    record Heartbeats(List<LastHeartbeat> processes) {}

    /** The keyrings as they were at the join. Nothing that the replica is sent is older. */
    record FirstReport(Map<String, KeyringReport> keyrings) {}

    @Id
    private String id;

    private String node;
    private String ruleName;
    private String matched;
    /** See {@link Workload#identity}. */
    private String workload;

    private String subject;
    private String label;
    private String source;
    private String publicKey;
    private String kemKey;
    private Instant joined;
    /** The time of its last join or leave by its own clock, so that a replay of an earlier one changes nothing. */
    private Instant lastCall;

    private Instant expires;
    private boolean hasLeft;
    private String firstReport;
    private @Nullable String heartbeats;

    protected ReplicaRow() {}

    @SuppressWarnings("NullAway.Init") // A new row is then started and renewed, which sets the rest.
    ReplicaRow(String id) {
        this.id = id;
    }

    /** The replicas of these nodes that have neither left nor lapsed. */
    public static List<ReplicaRow> live(EntityManager em, Collection<String> nodes, Instant now) {
        Set<String> wanted = Set.copyOf(nodes);
        // Few nodes have replicas, and the list of nodes may be longer than a statement can take.
        return em.createQuery("select distinct node from ReplicaRow", String.class).getResultList().stream()
                .filter(wanted::contains)
                .flatMap(node -> em
                        .createQuery(
                                "from ReplicaRow where node = :node and hasLeft = false and expires > :now",
                                ReplicaRow.class)
                        .setParameter("node", node)
                        .setParameter("now", now)
                        .getResultList()
                        .stream())
                .toList();
    }

    /** Sets up a new replica, or one that joins again after it left or lapsed. */
    void start(ReplicaJoin join, Node as, TrustSnapshot trust, Instant now) {
        node = as.id();
        ruleName = join.rule();
        publicKey = join.publicKey().hex();
        kemKey = join.kemKey().toString();
        joined = now;
        hasLeft = false;
        heartbeats = null;
        firstReport = Json.LENIENT.text(new FirstReport(trust.keyringHolders().keyringsOf(as).stream()
                .flatMap(name -> trust.keyring(name).stream())
                .collect(Collectors.toMap(Keyring::name, KeyringReport::of))));
    }

    void renew(Workload proven, String from, Instant called, Instant until) {
        matched = Json.LENIENT.text(proven.matched());
        workload = proven.identity();
        subject = proven.subject();
        label = proven.label();
        source = from;
        lastCall = called;
        expires = until;
    }

    void leave(Instant called) {
        hasLeft = true;
        lastCall = called;
    }

    void add(List<LastHeartbeat> heard) {
        heartbeats = Json.LENIENT.text(new Heartbeats(HeartbeatLog.merge(heartbeats(), heard)));
    }

    public String id() {
        return id;
    }

    public String node() {
        return node;
    }

    String workload() {
        return workload;
    }

    Instant lastCall() {
        return lastCall;
    }

    Instant expires() {
        return expires;
    }

    boolean hasLeft() {
        return hasLeft;
    }

    Replica replica() {
        return new Replica(
                id,
                node,
                NodeKey.stored(publicKey),
                KemKey.parse(kemKey),
                ruleName,
                Json.LENIENT.read(matched, MatchedClaims.class),
                expires);
    }

    /** Empty until it has sent a heartbeat. */
    public Optional<Presence> presence(Instant now) {
        return heartbeats == null ? Optional.empty() : Optional.of(Presence.of(heartbeats(), now));
    }

    /** What it has of a keyring: what it last reported, or else what it was due at its join. */
    public HolderReport report(String keyring, Instant now) {
        Optional<HolderReport> report = heartbeats != null
                ? HolderReport.of(heartbeats(), keyring, now)
                : Optional.ofNullable(Json.LENIENT
                                .read(firstReport, FirstReport.class)
                                .keyrings()
                                .get(keyring))
                        .map(first -> new HolderReport(first.revision(), first.accepts(), first.signs(), null, joined));
        return report.orElseGet(() ->
                HolderReport.ofNothing(presence(now).map(Presence::lastSeen).orElse(joined)));
    }

    public ReplicaView view(Instant now) {
        Instant lastSeen = presence(now).map(Presence::lastSeen).orElse(null);
        return new ReplicaView(id, node, ruleName, subject, label, source, joined, expires, lastSeen, hasLeft);
    }

    private List<LastHeartbeat> heartbeats() {
        return heartbeats == null
                ? List.of()
                : Json.LENIENT.read(heartbeats, Heartbeats.class).processes();
    }
}
