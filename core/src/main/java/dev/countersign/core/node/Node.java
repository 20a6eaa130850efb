package dev.countersign.core.node;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.countersign.core.Names;
import dev.countersign.core.Scope;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A machine or service. Revocation and the allowlist are kept apart from it, so that no edit of a node undoes them.
 *
 * @param pending it waits for an administrator, and has no access
 * @param role for protected services; it grants nothing in Countersign
 * @param kemKey what its secrets are sealed to. A node with one has joined, and runs an agent.
 * @param keyring the keyring that it signs with
 * @param otherKeyrings further keyrings whose secrets it is given
 * @param verifies the policies that it verifies itself
 * @param sharedSecretOnly it registered itself in an envelope, which proves a keyring and not a node
 * @param rollover the keys that verify beside the pinned one during a scheduled replacement
 * @param scope the scope that made it a verifier. Its policies then bring it only that scope's keyrings.
 */
public record Node(
        String id,
        boolean pending,
        String role,
        @Nullable NodeKey publicKey,
        @Nullable KemKey kemKey,
        @Nullable String keyring,
        Set<String> otherKeyrings,
        Set<String> verifies,
        boolean sharedSecretOnly,
        KeyRollover rollover,
        @Nullable Scope scope) {
    public static final String DEFAULT_ROLE = "member";

    public Node {
        Names.nodeId("id", id);
        Names.name("role", role);
        otherKeyrings = Set.copyOf(otherKeyrings);
        verifies = Set.copyOf(verifies);
        scope = verifies.isEmpty() ? null : scope;
        rollover = Objects.requireNonNullElse(rollover, KeyRollover.NONE);
    }

    /** An active node with no keys. */
    public static Node named(String id) {
        return new Node(id, false, DEFAULT_ROLE, null, null, null, Set.of(), Set.of(), false, KeyRollover.NONE, null);
    }

    public Node withPending(boolean next) {
        return new Node(
                id, next, role, publicKey, kemKey, keyring, otherKeyrings, verifies, sharedSecretOnly, rollover, scope);
    }

    public Node withRole(String next) {
        return new Node(
                id,
                pending,
                next,
                publicKey,
                kemKey,
                keyring,
                otherKeyrings,
                verifies,
                sharedSecretOnly,
                rollover,
                scope);
    }

    /** Pins keys at once, so that no announced or previous key verifies any more. */
    public Node withKeys(@Nullable NodeKey nextPublicKey, @Nullable KemKey nextKemKey) {
        return new Node(
                id,
                pending,
                role,
                nextPublicKey,
                nextKemKey,
                keyring,
                otherKeyrings,
                verifies,
                sharedSecretOnly,
                KeyRollover.NONE,
                scope);
    }

    public Node withKeyring(@Nullable String next) {
        return new Node(
                id, pending, role, publicKey, kemKey, next, otherKeyrings, verifies, sharedSecretOnly, rollover, scope);
    }

    public Node withOtherKeyrings(Set<String> next) {
        return new Node(
                id, pending, role, publicKey, kemKey, keyring, next, verifies, sharedSecretOnly, rollover, scope);
    }

    public Node withVerifies(Set<String> next) {
        return new Node(
                id, pending, role, publicKey, kemKey, keyring, otherKeyrings, next, sharedSecretOnly, rollover, scope);
    }

    public Node withRollover(KeyRollover next) {
        return new Node(
                id, pending, role, publicKey, kemKey, keyring, otherKeyrings, verifies, sharedSecretOnly, next, scope);
    }

    /** The pinned, announced and previous keys, whether or not the last still verifies. */
    public List<NodeKey> knownKeys() {
        return Stream.of(publicKey, rollover.announced(), rollover.previous())
                .filter(Objects::nonNull)
                .toList();
    }

    /** Whether a signature by this key counts as the node's at this time. */
    public boolean acceptsKey(NodeKey key, Instant now) {
        return key.equals(publicKey) || rollover.accepted(now).contains(key);
    }

    // Most nodes have none, and a full view carries every node.
    @JsonProperty("rollover")
    @Nullable
    KeyRollover rolloverIfAny() {
        return rollover.equals(KeyRollover.NONE) ? null : rollover;
    }

    public Node withSharedSecretOnly(boolean next) {
        return new Node(id, pending, role, publicKey, kemKey, keyring, otherKeyrings, verifies, next, rollover, scope);
    }

    public Node withScope(@Nullable Scope next) {
        return new Node(
                id,
                pending,
                role,
                publicKey,
                kemKey,
                keyring,
                otherKeyrings,
                verifies,
                sharedSecretOnly,
                rollover,
                next);
    }
}
