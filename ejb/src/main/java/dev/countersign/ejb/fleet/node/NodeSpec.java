package dev.countersign.ejb.fleet.node;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.core.trust.Suspension;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.trust.ReferenceChecks;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An administrator's input for creating or changing a node. A field that is left out keeps its value, and an empty one
 * clears it.
 *
 * @param publicKey Ed25519, as hex, base64, base58, PEM, OpenSSH or JWK
 * @param revision if given, the change is refused when the node has changed since
 * @param status as it was read. This and the next two change nothing, but keep a node that is sent back from being
 *     approved
 * @param suspension as it was read. It changes nothing either
 */
@JsonIgnoreProperties({
    "id",
    "fingerprint",
    "keySince",
    "rekey",
    "joined",
    "heartbeat",
    "scope",
    "withheldKeyrings",
    "ephemeral"
})
public record NodeSpec(
        @Nullable String publicKey,
        @Nullable String keyring,
        @Nullable String role,
        @Nullable Set<String> otherKeyrings,
        @Nullable Set<String> verifies,
        @Nullable Long revision,
        @Nullable NodeStatus status,
        @Nullable Boolean allowlisted,
        @Nullable Boolean sharedSecretOnly,
        @Nullable Suspension suspension) {
    public NodeSpec(
            @Nullable String publicKey,
            @Nullable String keyring,
            @Nullable String role,
            @Nullable Set<String> otherKeyrings,
            @Nullable Set<String> verifies,
            @Nullable Long revision) {
        this(publicKey, keyring, role, otherKeyrings, verifies, revision, null, null, null, null);
    }

    public static NodeSpec of(@Nullable String publicKey, @Nullable String keyring) {
        return new NodeSpec(publicKey, keyring, null, null, null, null);
    }

    /** The node that results, checked against the rest of trust. A name that it had already need not exist any more. */
    public Node applyTo(String id, TrustSnapshot trust) {
        Node old = trust.node(id).orElseGet(() -> Node.named(id));
        requireNoRestriction(old, trust);
        Node node = withKey(old, trust);
        if (keyring != null && !keyring.equals(node.keyring())) {
            node = node.withKeyring(keyring.isEmpty() ? null : ReferenceChecks.keyring(trust, "keyring", keyring));
        }
        if (role != null) {
            node = node.withRole(role.isEmpty() ? Node.DEFAULT_ROLE : role);
        }
        if (otherKeyrings != null && !otherKeyrings.equals(node.otherKeyrings())) {
            otherKeyrings.forEach(name -> ReferenceChecks.keyring(trust, "otherKeyrings", name));
            node = node.withOtherKeyrings(otherKeyrings);
        }
        if (verifies != null && !verifies.equals(node.verifies())) {
            verifies.forEach(name -> ReferenceChecks.policy(trust, "verifies", name));
            node = node.withVerifies(verifies);
        }
        return node.withPending(old.pending() && status != null && status != NodeStatus.ACTIVE)
                .withSharedSecretOnly(old.sharedSecretOnly() && Boolean.TRUE.equals(sharedSecretOnly));
    }

    /** Someone who edits these members to take access away must not be told that it worked. */
    private void requireNoRestriction(Node node, TrustSnapshot trust) {
        if (status != null && status != NodeStatus.ACTIVE && status != trust.status(node)) {
            throw ProblemException.invalid(
                    "status",
                    "The node is not " + status.label() + ", and this call cannot make it so. Revoke it instead.");
        }
        if (Boolean.FALSE.equals(allowlisted) && trust.isListed(node.id())) {
            throw ProblemException.invalid(
                    "allowlisted",
                    "The node is on the allowlist, and this call cannot change that. Take it off there.");
        }
        if (suspension != null && !trust.suspensions().containsKey(node.id())) {
            throw ProblemException.invalid(
                    "suspension", "The node is not suspended, and this call cannot make it so. Suspend it instead.");
        }
    }

    private Node withKey(Node node, TrustSnapshot trust) {
        if (publicKey == null) {
            // Nobody has approved a pending node's key, and editing the node does not approve it.
            return node.pending() ? Node.named(node.id()) : node;
        }
        if (publicKey.isEmpty()) {
            return node.withKeys(null, null);
        }
        NodeKey key = NodeKey.parse(publicKey);
        trust.nodeWithKey(key.hex())
                .filter(other -> !other.id().equals(node.id()))
                .ifPresent(other -> {
                    throw new ProblemException(
                            ProblemException.Kind.CONFLICT,
                            "publicKey",
                            "This key is pinned to node " + Text.quote(other.id()) + ". Give each node its own.",
                            Map.of());
                });
        // The sealing key came with the old identity, and must not outlive it.
        return key.equals(node.publicKey()) ? node : node.withKeys(key, null);
    }
}
