package dev.countersign.ejb.fleet.envelope;

import dev.countersign.core.Text;
import dev.countersign.core.envelope.ClusterMember;
import dev.countersign.core.envelope.ClusterMessage;
import dev.countersign.core.envelope.MemberRules;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.heartbeat.NodeHealth;
import dev.countersign.core.heartbeat.Presence;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.heartbeat.PresenceStore;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.trust.TimestampedChange;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustRevision;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Handles the envelope messages of legacy cluster members, and lists those members as nodes. */
@ApplicationScoped
public class ClusterMessageHandler {
    private static final UUID ONE_PROCESS = new UUID(0, 0);

    /** What this instance last stored of each member, so that a heartbeat that changes nothing runs no SQL. */
    private final Map<String, String> stored = new ConcurrentHashMap<>();

    private long sequence;

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    PresenceStore presences;

    @Inject
    Site site;

    @Inject
    Clock clock;

    /**
     * Every reply is a {@code join_response}, the format's only answer.
     *
     * @param proven false when the policy let the message through unverified. It then changes nothing and learns nothing.
     * @param address where the sender reached this site
     */
    public ClusterMessage.JoinResponse answer(ClusterMessage message, boolean proven, String source, String address) {
        if (message instanceof ClusterMessage.AboutStorage storage) {
            return refused("Countersign keeps the list of members and stores no objects, so it ignores "
                    + storage.type() + ". Send that to the storage nodes only.");
        }
        if (message instanceof ClusterMessage.Join join && !join.clusterName().equals(site.clusterName())) {
            return refused("This is not cluster " + Text.quote(join.clusterName()) + ". Check the cluster's name.");
        }
        if (!proven) {
            return accepted(List.of(), "Not recorded, because the message was not verified.");
        }
        Actor actor = new Actor("cluster member", Role.VIEWER, source);
        if (message instanceof ClusterMessage.Join join) {
            return hear(join.node(), actor)
                    .map(this::refused)
                    .orElseGet(() -> accepted(
                            Stream.concat(
                                            members().stream(),
                                            Stream.of(ClusterMember.ofSite(site.id(), address, clock.instant())))
                                    .toList(),
                            "Joined."));
        }
        Optional<String> obstacle = message instanceof ClusterMessage.Beat beat
                ? hear(beat.node(), actor)
                : unlist((ClusterMessage.Leave) message, actor);
        return obstacle.map(this::refused).orElseGet(() -> accepted(List.of(), "Received."));
    }

    void forgetChanged(@Observes TrustRevision moved) {
        moved.changes().stream()
                .map(TimestampedChange::change)
                .filter(change -> change instanceof TrustChange.OfNode)
                .forEach(change -> stored.remove(change.key()));
    }

    private Optional<String> hear(ClusterMember member, Actor actor) {
        String description = MemberRules.description(member);
        Optional<String> obstacle = MemberRules.obstacle(member.id(), store.snapshot());
        if (obstacle.isEmpty() && !description.equals(stored.get(member.id()))) {
            obstacle = store.edit(actor, edit -> list(edit, member.id(), description));
        }
        if (obstacle.isEmpty()) {
            stored.put(member.id(), description);
            report(member.id(), actor.source());
        }
        return obstacle;
    }

    private static Optional<String> list(TrustEdit edit, String id, String description) {
        Optional<String> obstacle = MemberRules.obstacle(id, edit.trust());
        if (obstacle.isEmpty()) {
            edit.em().merge(new ClusterMemberRow(id, description));
            if (edit.trust().node(id).isEmpty()) {
                edit.apply(TrustChange.put(Node.named(id).withSharedSecretOnly(true)));
                edit.audit("node.announce", id, "proven by a shared secret only");
            }
        }
        return obstacle;
    }

    private Optional<String> unlist(ClusterMessage.Leave leave, Actor actor) {
        return store.edit(actor, edit -> {
            if (edit.trust().node(leave.nodeId()).isEmpty()) {
                return Optional.empty();
            }
            Optional<String> obstacle = MemberRules.obstacle(leave.nodeId(), edit.trust());
            if (obstacle.isEmpty()) {
                edit.apply(new TrustChange.OfNode(leave.nodeId(), null));
                edit.audit("node.leave", leave.nodeId(), Text.quote(Objects.toString(leave.reason(), "")));
            }
            return obstacle;
        });
    }

    /** The envelope's nonce has ruled out a replay already, so the sequence only has to rise. */
    private synchronized void report(String id, String source) {
        sequence = Math.max(sequence + 1, clock.millis() * 1000);
        presences.record(
                id,
                new HeartbeatReport(ONE_PROCESS, sequence, clock.instant(), MemberRules.INTERVAL, Map.of(), null, 0),
                source);
    }

    private List<ClusterMember> members() {
        presences.flush();
        TrustSnapshot trust = store.snapshot();
        Instant now = clock.instant();
        return database.read(em -> {
            List<ClusterMember> members =
                    em
                            .createQuery("from ClusterMemberRow order by node", ClusterMemberRow.class)
                            .getResultList()
                            .stream()
                            .map(ClusterMemberRow::member)
                            .filter(member -> trust.node(member.id()).isPresent()
                                    && MemberRules.obstacle(member.id(), trust).isEmpty())
                            .toList();
            Map<String, Presence> heard =
                    presences.of(em, members.stream().map(ClusterMember::id).toList());
            return members.stream()
                    .map(member -> asHeard(member, heard.get(member.id()), now))
                    .toList();
        });
    }

    private static ClusterMember asHeard(ClusterMember member, @Nullable Presence presence, Instant now) {
        if (presence == null) {
            return member.seen(now, member.status());
        }
        return member.seen(
                presence.lastSeen(), presence.health(now) == NodeHealth.UNREACHABLE ? "unreachable" : member.status());
    }

    private ClusterMessage.JoinResponse accepted(List<ClusterMember> nodes, String message) {
        return new ClusterMessage.JoinResponse(true, site.clusterName(), nodes, message);
    }

    public ClusterMessage.JoinResponse refused(String message) {
        return new ClusterMessage.JoinResponse(false, site.clusterName(), List.of(), message);
    }
}
