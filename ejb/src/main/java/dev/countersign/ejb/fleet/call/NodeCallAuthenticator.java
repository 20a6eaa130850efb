package dev.countersign.ejb.fleet.call;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.replica.Replica;
import dev.countersign.ejb.fleet.replica.ReplicaCache;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.time.Clock;

/**
 * Authenticates the calls that nodes and replicas sign with their own keys. Only a replica's first call runs SQL. A
 * call can be replayed for as long as its time is within {@code MessageHeader.WINDOW}, so its handler must be idempotent.
 */
@ApplicationScoped
public class NodeCallAuthenticator {
    @Inject
    TrustStore store;

    @Inject
    SiteKeyStore site;

    @Inject
    ReplicaCache replicas;

    @Inject
    Clock clock;

    /** A call that an admitted node signed with its own key. A replica is refused, so it can never change its node. */
    public NodeCall fromAdmitted(byte[] body, String purpose) {
        NodeOrReplicaCall call = fromAdmittedOrReplica(body, purpose);
        if (call.replica() != null) {
            throw ProblemException.forbidden(
                    "A replica cannot change its node's keys. For a new key, join from an empty folder.");
        }
        return call.call();
    }

    /** A call from a node that is active and allowlisted, or from one of its live replicas. */
    public NodeOrReplicaCall fromAdmittedOrReplica(byte[] body, String purpose) {
        TrustSnapshot trust = store.snapshot();
        NodeOrReplicaCall call = fromKnown(body, purpose, trust);
        Standing.of(call.node(), trust).requireAdmitted(call.node().id());
        return call;
    }

    /** A call from a registered node or one of its live replicas, whether or not the node is admitted. */
    public NodeOrReplicaCall fromKnown(byte[] body, String purpose, TrustSnapshot trust) {
        if (!store.isFresh()) {
            // The snapshot may be out of date, and a signed reply would present it as current.
            throw cutOff();
        }
        if (!trust.joinRules().isEmpty() && !NodeCall.presentsRegisteredKey(body, trust)) {
            NodeCall call = fromStranger(body, purpose);
            Node node = trust.node(call.node()).orElse(null);
            if (node != null && trust.joinRules().stream().anyMatch(rule -> rule.mayName(node.id()))) {
                Replica replica = replicas.find(node.id(), call.key(), trust)
                        .orElseThrow(() -> ProblemException.unauthenticated(
                                "The site knows no node or live replica " + Text.quote(node.id())
                                        + " with this key. Check the server's address, or join again."));
                return new NodeOrReplicaCall(call, node, replica);
            }
        }
        NodeCall call = NodeCall.fromNode(body, trust, site.keys().id(), purpose, clock.instant());
        return new NodeOrReplicaCall(call, trust.node(call.node()).orElseThrow(), null);
    }

    public static ProblemException cutOff() {
        return ProblemException.unavailable("The server has lost its database. Try again later.");
    }

    /** A call that proves only possession of the key that it presents. */
    public NodeCall fromStranger(byte[] body, String purpose) {
        return NodeCall.fromStranger(body, site.keys().id(), purpose, clock.instant());
    }
}
