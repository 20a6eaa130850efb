package dev.countersign.core.node;

import dev.countersign.core.Scope;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Converts a node to and from the form in which it is stored and gossiped. There a verifier's scope is part of each entry of {@code
 * verifies}, as in {@code orders within shop-*}. The first release keeps and relays such an entry, finds no policy of that name, and
 * so gives the verifier neither the policy nor its keyrings. It would have dropped a separate field.
 */
public final class PortableNode {
    private static final String WITHIN = " within ";

    private PortableNode() {}

    public static Node encode(Node node) {
        Scope scope = node.scope();
        if (scope == null) {
            return node;
        }
        String suffix = WITHIN + String.join(" ", scope.patterns());
        return node.withScope(null)
                .withVerifies(
                        node.verifies().stream().map(name -> name + suffix).collect(Collectors.toSet()));
    }

    public static Node decode(Node node) {
        return node.verifies().stream()
                .filter(entry -> entry.contains(WITHIN))
                .min(Comparator.naturalOrder())
                .map(entry -> new Scope(List.of(entry.split(WITHIN, 2)[1].split(" "))))
                .map(scope -> node.withVerifies(node.verifies().stream()
                                .map(entry -> entry.split(WITHIN, 2)[0])
                                .collect(Collectors.toSet()))
                        .withScope(scope))
                .orElse(node);
    }
}
