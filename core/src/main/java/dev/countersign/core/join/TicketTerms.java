package dev.countersign.core.join;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Scope;
import dev.countersign.core.Text;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a ticket grants. Unless it is exact, whatever it leaves out stays as it is on a node that exists already.
 *
 * @param keyrings the node signs with the first
 * @param verifies the policies that the node verifies itself
 * @param holds more keyrings, with which the node does not sign
 * @param exact the node keeps no keyring and verifies no policy that is not named here
 * @param scope that of its issuer, which bounds the join as well
 * @param ephemeral the silence after which the node is deleted, if it is
 */
public record TicketTerms(
        String node,
        List<String> keyrings,
        @Nullable String role,
        List<String> verifies,
        List<String> holds,
        boolean exact,
        @Nullable Scope scope,
        @Nullable Duration ephemeral) {
    static final int MAX_NAMES = 50;

    public TicketTerms {
        Names.nodeId("node", node);
        keyrings = names("keyrings", keyrings);
        verifies = names("verifies", verifies);
        holds = names("holds", Objects.requireNonNullElse(holds, List.of()));
        if (role != null) {
            Names.name("role", role);
        }
        if (ephemeral != null
                && (ephemeral.compareTo(Duration.ofMinutes(1)) < 0 || ephemeral.compareTo(Duration.ofDays(365)) > 0)) {
            throw ProblemException.invalid(
                    "ephemeral", "Choose a silence from 1m to 365d, of several heartbeat intervals.");
        }
    }

    public TicketTerms(String node, List<String> keyrings, @Nullable String role, List<String> verifies) {
        this(node, keyrings, role, verifies, List.of(), false, null, null);
    }

    /** Requires the keyrings and policies to exist. */
    public void requireKnown(TrustSnapshot trust) {
        for (String name : allKeyrings()) {
            if (trust.keyring(name).isEmpty()) {
                throw ProblemException.invalid(
                        keyrings.contains(name) ? "keyrings" : "holds",
                        "There is no keyring " + Text.quote(name) + ". Create it first.");
            }
        }
        for (String name : verifies) {
            if (trust.policy(name).isEmpty()) {
                throw ProblemException.invalid(
                        "verifies", "There is no policy " + Text.quote(name) + ". Create it first.");
            }
        }
    }

    /** The node that a join would leave, apart from its keys. */
    public Node nodeIn(TrustSnapshot trust) {
        // What a pending node or a peer says about itself was never approved.
        Node existing = trust.node(node)
                .filter(found -> !found.pending() && !found.sharedSecretOnly())
                .orElseGet(() -> Node.named(node));
        Node next = role == null ? existing : existing.withRole(role);
        if (exact || !keyrings.isEmpty()) {
            next = next.withKeyring(keyrings.isEmpty() ? null : keyrings.get(0));
        }
        if (exact || !allKeyrings().isEmpty()) {
            Set<String> others = new HashSet<>(allKeyrings());
            others.remove(next.keyring());
            next = next.withOtherKeyrings(others);
        }
        return exact || !verifies.isEmpty() ? next.withVerifies(Set.copyOf(verifies)) : next;
    }

    /** Whether a site of the first release, which ignores the later members, would let the same join happen. */
    public boolean suitsFirstRelease(TrustSnapshot trust) {
        return scope == null
                && ephemeral == null
                && nodeIn(trust).equals(new TicketTerms(node, keyrings, role, verifies).nodeIn(trust));
    }

    public List<String> allKeyrings() {
        return Stream.concat(keyrings.stream(), holds.stream()).distinct().toList();
    }

    private static List<String> names(String field, List<String> names) {
        if (names.size() > MAX_NAMES) {
            throw ProblemException.invalid(field, "A ticket names at most " + MAX_NAMES + " in " + field + ".");
        }
        return names.stream().map(name -> Names.name(field, name)).distinct().toList();
    }
}
