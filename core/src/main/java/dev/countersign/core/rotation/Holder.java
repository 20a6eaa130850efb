package dev.countersign.core.rotation;

import dev.countersign.core.node.Node;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.trust.TrustSnapshot;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A node, or a policy's group of senders, that needs a keyring.
 *
 * @param id a node's id, or {@code policy/NAME} for whoever sends envelopes or join tokens to that policy. No node's id
 *     has a slash.
 */
public record Holder(String id, HolderKind kind) {
    private static final String SENDERS = "policy/";

    /** {@code joinedByRule} has the ids of the nodes that a join rule has admitted. */
    public static List<Holder> of(TrustSnapshot trust, String keyring, Set<String> joinedByRule) {
        Stream<Holder> nodes = trust.keyringHolders().holdersOf(keyring).stream()
                .map(node -> new Holder(node.id(), kind(trust, node, keyring, joinedByRule)));
        Stream<Holder> senders = trust.policies().stream()
                .filter(policy -> keyring.equals(policy.keyring())
                        && policy.schemes().stream().anyMatch(SchemeName::usesPolicyKeyring))
                .map(policy -> new Holder(SENDERS + policy.name(), HolderKind.UNOBSERVED))
                .sorted(Comparator.comparing(Holder::id));
        return Stream.concat(nodes, senders).toList();
    }

    private static HolderKind kind(TrustSnapshot trust, Node node, String keyring, Set<String> joinedByRule) {
        if (node.kemKey() != null) {
            return HolderKind.AGENT;
        }
        if (joinedByRule.contains(node.id())) {
            return HolderKind.REPLICAS;
        }
        boolean verifies = trust.keyringHolders().verifiesWith(node, keyring);
        return keyring.equals(node.keyring()) && !verifies && !node.sharedSecretOnly()
                ? HolderKind.CALLER
                : HolderKind.UNOBSERVED;
    }

    /** Whether it fetches its secrets itself, and reports by heartbeat. */
    public boolean reports() {
        return kind == HolderKind.AGENT || kind == HolderKind.REPLICAS;
    }

    boolean standsForSenders() {
        return id.startsWith(SENDERS);
    }
}
