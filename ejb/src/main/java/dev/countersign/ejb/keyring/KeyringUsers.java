package dev.countersign.ejb.keyring;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.trust.TrustSnapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The policies, and the nodes that are not revoked, which name each keyring. */
public final class KeyringUsers {

    private final Map<String, Set<String>> nodes = new HashMap<>();
    private final Map<String, Set<String>> policies = new HashMap<>();

    public KeyringUsers(TrustSnapshot trust) {
        for (Node node : trust.nodes()) {
            if (!trust.revoked().contains(node.id())) {
                Stream.concat(Stream.ofNullable(node.keyring()), node.otherKeyrings().stream())
                        .forEach(name -> nodes.computeIfAbsent(name, unused -> new TreeSet<>())
                                .add(node.id()));
            }
        }
        for (Policy policy : trust.policies()) {
            if (policy.keyring() != null) {
                policies.computeIfAbsent(policy.keyring(), unused -> new TreeSet<>())
                        .add(policy.name());
            }
        }
    }

    public Set<String> nodes(String keyring) {
        return nodes.getOrDefault(keyring, Set.of());
    }

    public Set<String> policies(String keyring) {
        return policies.getOrDefault(keyring, Set.of());
    }

    /** Refuses to delete a keyring that is in use. */
    public void requireNone(String keyring) {
        List<String> users = Stream.concat(
                        nodes(keyring).stream().map(id -> "node " + Text.quote(id)),
                        policies(keyring).stream().map(name -> "policy " + name))
                .toList();
        if (!users.isEmpty()) {
            throw ProblemException.conflict("Keyring " + keyring + " is used by " + Text.firstOf(users, 1)
                    + ". Give them another keyring, or delete them first.");
        }
    }
}
