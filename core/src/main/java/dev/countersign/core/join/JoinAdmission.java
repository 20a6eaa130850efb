package dev.countersign.core.join;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.trust.ScopeRules;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Decides what a join changes. Each method returns the changes, none for a repeated join, or refuses. */
public final class JoinAdmission {
    /** The policy that guards joins by cluster key and {@code /cluster/*}. */
    public static final String CLUSTER_POLICY = ScopeRules.CLUSTER_POLICY;

    static final int MAX_PENDING = 100;

    private static final String NEW_TICKET = " Ask for a new one: countersign ticket create.";

    private JoinAdmission() {}

    public static List<TrustChange> byTicket(IssuedTicket ticket, JoinRequest join, TrustSnapshot trust, Instant now) {
        String id = ticket.terms().node();
        Node existing = trust.node(id).orElse(null);
        boolean revoked = trust.revoked().contains(id);
        if (!id.equals(join.node())) {
            throw ProblemException.forbidden("The ticket is for another node." + NEW_TICKET);
        }
        if (join.publicKey().equals(ticket.usedBy()) && existing != null && hasKeys(existing, join) && !revoked) {
            return List.of();
        }
        requireOpen(ticket, now);
        if (revoked && existing != null && existing.knownKeys().contains(join.publicKey())) {
            throw ProblemException.forbidden("This key was revoked. Join from an empty folder, which makes new keys.");
        }
        requireUnclaimed(join.publicKey(), id, trust);
        ticket.terms().requireKnown(trust);
        TrustChange put = TrustChange.put(ticket.terms().nodeIn(trust).withKeys(join.publicKey(), join.kemKey()));
        return revoked
                ? List.of(put, TrustChange.allow(id), new TrustChange.OfRevocation(id, false))
                : List.of(put, TrustChange.allow(id));
    }

    /** The policy that verifies a join's token. No mode and no exempt route lets a join through unverified. */
    public static Policy tokenPolicy(TrustSnapshot trust) {
        return trust
                .policy(CLUSTER_POLICY)
                .filter(policy -> policy.schemes().contains(SchemeName.JOIN_TOKEN))
                .orElseThrow(() -> ProblemException.forbidden(
                        "This site takes no joins by cluster key. Join with a ticket, or ask an"
                                + " administrator for a policy named cluster that allows join-token."))
                .toBuilder()
                .mode(Mode.ENFORCE)
                .exempt(List.of())
                .build();
    }

    /** For a join whose token is known to be made with {@code version} of the cluster key, which is {@code keyring}. */
    public static List<TrustChange> byClusterKey(
            JoinRequest join, String keyring, SecretVersion version, TrustSnapshot trust) {
        String id = join.node();
        if (trust.revoked().contains(id)) {
            throw ProblemException.forbidden(Standing.REVOKED.describe(id));
        }
        requireUnclaimed(join.publicKey(), id, trust);
        // A revoked node that has the cluster key could make a token for a new key of its own.
        boolean exposed = trust.keyring(keyring)
                .filter(current -> current.rotation().has(version, VersionMark.COMPROMISED))
                .isPresent();
        boolean proven = !exposed
                && trust.allowlist().contains(id)
                && id.equals(join.publicKey().base58());
        // Anyone with a token for this id could have made the pending node, so it yields to the id's own key.
        Node existing = trust.node(id)
                .filter(node -> !node.sharedSecretOnly() && !(proven && node.pending()))
                .orElse(null);
        if (existing == null && !proven) {
            requireRoom(trust);
        }
        if (existing != null && !mayComplete(existing, join, proven)) {
            throw ProblemException.conflict(
                    "Node " + Text.quote(id)
                            + " exists already, and a cluster key cannot set its keys. Join with a ticket, or under another id.");
        }
        Node base = existing == null ? Node.named(id).withPending(!proven) : existing;
        Node next = hasKeys(base, join) ? base : base.withKeys(join.publicKey(), join.kemKey());
        if (base.kemKey() == null && !keyring.equals(base.keyring())) {
            // It knows the cluster key, so it must follow that key's rotations, and its revocation must start one.
            Set<String> held = new HashSet<>(base.otherKeyrings());
            held.add(keyring);
            next = next.withOtherKeyrings(held);
        }
        return next.equals(existing) ? List.of() : List.of(TrustChange.put(next));
    }

    /** For a call that is known to be signed by {@code signer}. A key that the node has switched from cannot replace its keys. */
    public static List<TrustChange> rekey(String id, NodeKey signer, Rekey keys, TrustSnapshot trust) {
        Node node = trust.node(id)
                .filter(found -> signer.equals(found.publicKey())
                        || signer.equals(found.rollover().announced()))
                .orElseThrow(() -> ProblemException.conflict("The node's key has just changed. Try again."));
        Standing.of(node, trust).requireAdmitted(id);
        requireUnclaimed(keys.publicKey(), id, trust);
        return List.of(TrustChange.put(node.withKeys(keys.publicKey(), keys.kemKey())));
    }

    private static void requireOpen(IssuedTicket ticket, Instant now) {
        switch (ticket.state(now)) {
            case OPEN -> {}
            case USED ->
                throw ProblemException.forbidden("The ticket was already used, and serves only once." + NEW_TICKET);
            case EXPIRED ->
                throw ProblemException.forbidden(
                        "The ticket expired at " + ticket.expires().truncatedTo(ChronoUnit.SECONDS) + "." + NEW_TICKET);
            case VOID ->
                throw ProblemException.forbidden("The ticket was voided, or its node was revoked." + NEW_TICKET);
        }
    }

    /** A cluster key may fill in keys that are missing, where the key is known to be the node's. It replaces none. */
    private static boolean mayComplete(Node node, JoinRequest join, boolean proven) {
        boolean itsKey = node.publicKey() == null ? proven : join.publicKey().equals(node.publicKey());
        return itsKey && (node.kemKey() == null || join.kemKey().equals(node.kemKey()));
    }

    private static boolean hasKeys(Node node, JoinRequest join) {
        return join.publicKey().equals(node.publicKey()) && join.kemKey().equals(node.kemKey());
    }

    private static void requireUnclaimed(NodeKey key, String id, TrustSnapshot trust) {
        if (trust.nodeWithKey(key.hex()).filter(owner -> !owner.id().equals(id)).isPresent()) {
            throw ProblemException.conflict("This key is pinned to another node. Join with a key of this node's own.");
        }
    }

    private static void requireRoom(TrustSnapshot trust) {
        if (trust.nodes().stream()
                        .filter(node -> trust.status(node) == NodeStatus.PENDING)
                        .count()
                >= MAX_PENDING) {
            throw new ProblemException(
                    ProblemException.Kind.THROTTLED,
                    MAX_PENDING
                            + " nodes are pending already. Ask an administrator to approve or delete some, or for a ticket.");
        }
    }
}
