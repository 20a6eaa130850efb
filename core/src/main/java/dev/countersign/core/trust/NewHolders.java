package dev.countersign.core.trust;

import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeStatus;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Who is entitled to a keyring's secrets after a change, and was not before.
 *
 * @param nodes the first of them, by id
 * @param count how many nodes there are
 * @param joinRules the new or changed rules that let workloads join as a node which holds the keyring
 */
public record NewHolders(String keyring, List<String> nodes, int count, List<String> joinRules) {

    static final int MAX_LISTED = 100;

    /** By keyring. */
    public static List<NewHolders> between(TrustSnapshot before, TrustSnapshot after) {
        Map<String, List<String>> listed = new HashMap<>();
        Map<String, Integer> counts = new HashMap<>();
        Map<String, Set<String>> rules = new HashMap<>();
        List<JoinRule> changedRules = after.joinRules().stream()
                .filter(rule -> !before.joinRule(rule.name()).equals(Optional.of(rule)))
                .toList();
        for (Node node :
                after.nodes().stream().sorted(Comparator.comparing(Node::id)).toList()) {
            // Whoever has the node's new key can fetch its secrets.
            Set<String> had = before.node(node.id())
                    .filter(old -> node.publicKey() == null || node.publicKey().equals(old.publicKey()))
                    .map(old -> held(old, before))
                    .orElse(Set.of());
            for (String keyring : held(node, after)) {
                if (!had.contains(keyring) && counts.merge(keyring, 1, Integer::sum) <= MAX_LISTED) {
                    listed.computeIfAbsent(keyring, unused -> new ArrayList<>()).add(node.id());
                }
            }
        }
        for (JoinRule rule : changedRules) {
            Stream<Node> named = rule.namesNodeByClaim()
                    ? after.nodes().stream().filter(node -> rule.mayName(node.id()))
                    : after.node(rule.node()).stream();
            // The first join puts the node on the allowlist.
            named.filter(node -> !after.revoked().contains(node.id()))
                    .flatMap(node -> after.keyringHolders().keyringsOf(node).stream())
                    .forEach(keyring -> rules.computeIfAbsent(keyring, unused -> new TreeSet<>())
                            .add(rule.name()));
        }
        return Stream.concat(counts.keySet().stream(), rules.keySet().stream())
                .distinct()
                .sorted()
                .map(keyring -> new NewHolders(
                        keyring,
                        listed.getOrDefault(keyring, List.of()),
                        counts.getOrDefault(keyring, 0),
                        List.copyOf(rules.getOrDefault(keyring, Set.of()))))
                .toList();
    }

    /** A suspended node counts, since it gets them when it is resumed. */
    private static Set<String> held(Node node, TrustSnapshot trust) {
        return trust.status(node) == NodeStatus.ACTIVE && trust.isListed(node.id())
                ? trust.keyringHolders().keyringsOf(node)
                : Set.of();
    }
}
