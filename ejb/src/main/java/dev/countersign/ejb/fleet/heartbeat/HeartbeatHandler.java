package dev.countersign.ejb.fleet.heartbeat;

import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.Heartbeat;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.heartbeat.TrustViewCache;
import dev.countersign.core.heartbeat.ViewUpdate;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.fleet.call.NodeCallAuthenticator;
import dev.countersign.ejb.fleet.call.NodeOrReplicaCall;
import dev.countersign.ejb.fleet.grant.GrantRecorder;
import dev.countersign.ejb.fleet.replica.Replica;
import dev.countersign.ejb.fleet.replica.ReplicaCache;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.trust.TimestampedChange;
import dev.countersign.ejb.trust.TrustRevision;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Clock;

/** Answers heartbeats. One that brings nothing new costs two signatures: no SQL, and no encryption. */
@ApplicationScoped
public class HeartbeatHandler {
    private final TrustViewCache views = new TrustViewCache();

    @Inject
    TrustStore store;

    @Inject
    NodeCallAuthenticator calls;

    @Inject
    PresenceStore presences;

    @Inject
    ReplicaCache replicas;

    @Inject
    GrantRecorder grants;

    @Inject
    ScheduledRekeyHandler rekeys;

    @Inject
    SiteKeyStore site;

    @Inject
    Clock clock;

    public byte[] answer(byte[] body, String source) {
        TrustRevision current = store.revision();
        NodeOrReplicaCall sender = calls.fromKnown(body, Heartbeat.PURPOSE, current.trust());
        NodeCall call = sender.call();
        Replica replica = sender.replica();
        Heartbeat heartbeat = call.message().payload(Heartbeat.class);
        if (heartbeat.revision() > current.number()) {
            // Another instance has sent the node a newer view. An older one would remove a confirmed version.
            store.awaitNextPoll(replica == null ? call.node() : call.node() + "/" + replica.id());
            current = store.revision();
            sender = calls.fromKnown(body, Heartbeat.PURPOSE, current.trust());
        }
        if (replica == null && rekeys.switchIfAnnounced(call, source)) {
            current = store.revision();
            sender = calls.fromKnown(body, Heartbeat.PURPOSE, current.trust());
        }
        Node node = sender.node();
        KemKey kemKey = sender.kemKey();
        ViewUpdate update = grants.recorded(node, views.update(node, current.log(), heartbeat));
        if (heartbeat.report() != null && update.standing() != Standing.REVOKED) {
            HeartbeatReport report =
                    heartbeat.report().only(current.trust().keyringHolders().keyringsOf(node));
            if (replica == null) {
                presences.record(node.id(), report, heartbeat.capabilities(), source);
            } else {
                replicas.record(replica, report, heartbeat.capabilities(), source);
            }
        }
        return update.changes().isEmpty()
                ? call.signedReply(update, site.keys(), clock.instant())
                : call.sealedReply(update, site.keys(), kemKey, clock.instant());
    }

    /** The first part of the view of a node that has just joined. */
    public ViewUpdate first(Node node, TrustRevision current) {
        return grants.recorded(node, views.first(node, current.log()));
    }

    void forgetDeleted(@Observes TrustRevision moved) {
        moved.changes().stream()
                .map(TimestampedChange::change)
                .filter(change -> change instanceof TrustChange.OfNode && change.removes())
                .forEach(change -> views.forget(change.key()));
    }
}
