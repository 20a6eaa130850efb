package dev.countersign.ejb.fleet.call;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.node.Node;
import dev.countersign.ejb.fleet.replica.Replica;
import org.jspecify.annotations.Nullable;

/**
 * An authenticated call of a node, or of one of its replicas.
 *
 * @param replica absent if the node's own key signed
 */
public record NodeOrReplicaCall(
        NodeCall call, Node node, @Nullable Replica replica) {
    /** The key that the reply's secrets are sealed to. */
    public KemKey kemKey() {
        KemKey key = replica == null ? node.kemKey() : replica.kemKey();
        if (key == null) {
            throw ProblemException.conflict("Node " + Text.quote(node.id())
                    + " has no key to seal its secrets to. Join again with a new ticket.");
        }
        return key;
    }
}
