package dev.countersign.core.trust;

import dev.countersign.core.Scope;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Which keyrings each node needs, to sign or to verify. Computed on first use, once for each snapshot. */
public final class KeyringHolders {
    private final TrustSnapshot trust;
    private final Map<String, Set<String>> byPolicy = new ConcurrentHashMap<>();
    private final Map<Scope, Set<String>> sharedBeyond = new ConcurrentHashMap<>();

    KeyringHolders(TrustSnapshot trust) {
        this.trust = trust;
    }

    /** The keyrings that the node is entitled to while it is admitted. */
    public Set<String> keyringsOf(Node node) {
        return keyringsOf(
                node,
                node.verifies().stream()
                        .flatMap(name -> trust.policy(name).stream())
                        .toList());
    }

    /** As {@link #keyringsOf(Node)}, for a node that is sent these versions of its policies. */
    public Set<String> keyringsOf(Node node, List<Policy> policies) {
        Set<String> names = new TreeSet<>(node.otherKeyrings());
        if (node.keyring() != null) {
            names.add(node.keyring());
        }
        for (Policy policy : policies) {
            Set<String> needed = trust.policy(policy.name()).equals(Optional.of(policy))
                    ? keyringsToVerify(policy.name())
                    : needs(policy);
            needed.stream().filter(name -> mayVerifyWith(node, name)).forEach(names::add);
        }
        return names;
    }

    /** The admitted nodes that need the keyring, by id, and the suspended ones that could not catch up by themselves. */
    public List<Node> holdersOf(String keyring) {
        return trust.nodes().stream()
                .filter(node -> keyring.equals(node.keyring())
                        || node.otherKeyrings().contains(keyring)
                        || verifiesWith(node, keyring))
                .filter(node -> trust.admits(node)
                        || (node.kemKey() == null
                                && trust.status(node) == NodeStatus.ACTIVE
                                && trust.isListed(node.id())))
                .sorted(Comparator.comparing(Node::id))
                .toList();
    }

    /** The policy's own keyring and those of its admitted callers, as far as its schemes use them. None if it requires own keys. */
    public Set<String> keyringsToVerify(String policy) {
        return byPolicy.computeIfAbsent(
                policy, name -> trust.policy(name).map(this::needs).orElse(Set.of()));
    }

    /** Whether the node is given the keyring for one of the policies that it verifies. */
    public boolean verifiesWith(Node node, String keyring) {
        return node.verifies().stream()
                        .anyMatch(policy -> keyringsToVerify(policy).contains(keyring))
                && mayVerifyWith(node, keyring);
    }

    /** The keyrings that the policy needs, and that this verifier does not get because of its scope. In order. */
    public List<String> withheldFrom(Node node, String policy) {
        return node.scope() == null
                ? List.of()
                : keyringsToVerify(policy).stream()
                        .filter(name -> !mayVerifyWith(node, name))
                        .sorted()
                        .toList();
    }

    /** Whether the scope covers the keyring's name, and its secret lets nobody speak as a node outside the scope. */
    boolean belongsTo(Scope scope, String keyring) {
        return scope.covers(keyring)
                && !sharedBeyond.computeIfAbsent(scope, this::keyringsOfOthers).contains(keyring);
    }

    private boolean mayVerifyWith(Node node, String keyring) {
        return node.scope() == null
                || keyring.equals(node.keyring())
                || node.otherKeyrings().contains(keyring)
                || belongsTo(node.scope(), keyring);
    }

    private Set<String> keyringsOfOthers(Scope scope) {
        Stream<String> ofNodes = trust.nodes().stream()
                .filter(node -> !scope.covers(node.id()))
                .flatMap(node -> Stream.ofNullable(node.keyring()));
        // Whoever has the keyring of a join-token policy can name any of its callers.
        Stream<String> ofPolicies = trust.policies().stream()
                .filter(policy -> policy.name().equals(ScopeRules.CLUSTER_POLICY)
                        || (!scope.covers(policy.name()) && policy.schemes().contains(SchemeName.JOIN_TOKEN)))
                .flatMap(policy -> Stream.ofNullable(policy.keyring()));
        return Stream.concat(ofNodes, ofPolicies).filter(scope::covers).collect(Collectors.toUnmodifiableSet());
    }

    Set<String> needs(Policy policy) {
        if (policy.requireOwnKey()) {
            return Set.of();
        }
        Set<String> names = new HashSet<>();
        if (policy.keyring() != null && policy.schemes().stream().anyMatch(SchemeName::usesPolicyKeyring)) {
            names.add(policy.keyring());
        }
        if (policy.schemes().stream().anyMatch(SchemeName::usesNodeKeyring)) {
            names.addAll(trust.keyringsOfCallers(policy));
        }
        return Set.copyOf(names);
    }
}
