package dev.countersign.ejb.fleet.node;

import dev.countersign.core.Scope;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.core.trust.Suspension;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.heartbeat.PresenceView;
import dev.countersign.ejb.trust.NodeRow;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A node as administrators see it.
 *
 * @param allowlisted for a suspended node, whether it will be when it is resumed
 * @param keySince when its key was pinned
 * @param rekey present while a scheduled replacement of its key is under way, except in the console's list
 * @param scope the scope that made it a verifier, if one did
 * @param withheldKeyrings those that its policies need, and that it does not get because of that scope
 * @param joined it has a key that secrets can be sealed to
 * @param ephemeral the silence after which it is deleted, if it is. The console's list leaves it out.
 * @param heartbeat absent until it has sent one
 */
public record NodeView(
        String id,
        NodeStatus status,
        boolean allowlisted,
        @Nullable Suspension suspension,
        String role,
        @Nullable String publicKey,
        @Nullable String fingerprint,
        @Nullable Instant keySince,
        @Nullable RekeyView rekey,
        @Nullable String keyring,
        List<String> otherKeyrings,
        List<String> verifies,
        @Nullable Scope scope,
        @Nullable List<String> withheldKeyrings,
        boolean sharedSecretOnly,
        boolean joined,
        @Nullable Duration ephemeral,
        @Nullable PresenceView heartbeat,
        long revision) {

    static NodeView of(
            NodeRow row,
            TrustSnapshot trust,
            @Nullable PresenceView heartbeat,
            @Nullable RekeyView rekey,
            @Nullable Duration ephemeral) {
        Node node = row.node();
        NodeKey key = node.publicKey();
        return new NodeView(
                node.id(),
                trust.status(node),
                trust.isListed(node.id()),
                trust.suspensions().get(node.id()),
                node.role(),
                key == null ? null : key.hex(),
                key == null ? null : key.fingerprint(),
                row.keySince(),
                rekey,
                node.keyring(),
                node.otherKeyrings().stream().sorted().toList(),
                node.verifies().stream().sorted().toList(),
                node.scope(),
                node.scope() == null
                        ? null
                        : node.verifies().stream()
                                .flatMap(policy -> trust.keyringHolders().withheldFrom(node, policy).stream())
                                .distinct()
                                .sorted()
                                .toList(),
                node.sharedSecretOnly(),
                node.kemKey() != null,
                ephemeral,
                heartbeat,
                row.revision());
    }
}
