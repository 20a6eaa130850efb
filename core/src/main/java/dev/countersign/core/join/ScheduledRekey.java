package dev.countersign.core.join;

import dev.countersign.core.Capability;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.heartbeat.NodeHealth;
import dev.countersign.core.heartbeat.Presence;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.node.KeyRollover;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The steps that replace a node's keys without a failed request. The node announces its next keys, and repeats that call until
 * every live verifier has them. It then signs with them, and its first such heartbeat makes the site pin them.
 */
public final class ScheduledRekey {
    /** The purpose of the announcing call, whose payload is a {@link Rekey}. */
    public static final String ANNOUNCE = "announce-key";

    private static final int MAX_NAMED = 10;

    /**
     * The reply to an announcement.
     *
     * @param waitingFor who does not accept the new key yet, and why. The node switches when it is empty.
     */
    public record Progress(List<String> waitingFor) {
        public Progress {
            waitingFor = waitingFor.stream().limit(MAX_NAMED).toList();
        }
    }

    private ScheduledRekey() {}

    /** The node after an announcement that is known to be signed by {@code signer}. */
    public static Node announce(String id, NodeKey signer, Rekey keys, TrustSnapshot trust) {
        Node node = trust.node(id)
                .filter(found -> signer.equals(found.publicKey()) && found.kemKey() != null)
                .orElseThrow(
                        () -> ProblemException.conflict("Only a joined node's pinned key can announce the next one."));
        Standing.of(node, trust).requireAdmitted(id);
        NodeKey next = keys.publicKey();
        if (!next.equals(node.rollover().announced())
                && trust.nodeWithKey(next.hex()).isPresent()) {
            throw ProblemException.conflict("The announced key is in use already. Announce a new one.");
        }
        return node.withRollover(node.rollover().announcing(next, keys.kemKey()));
    }

    /** The node with its announced keys pinned, if it is admitted and {@code signer} is the announced key. */
    public static Optional<Node> switched(String id, NodeKey signer, TrustSnapshot trust, Instant now) {
        return trust.node(id)
                .filter(node -> signer.equals(node.rollover().announced()) && trust.admits(node))
                .map(node -> node.withKeys(signer, node.rollover().announcedKem())
                        .withRollover(new KeyRollover(
                                null,
                                null,
                                node.publicKey(),
                                now.truncatedTo(ChronoUnit.MILLIS).plus(KeyRollover.OVERLAP))));
    }

    /** The admitted nodes that verify a policy which this node could call with its own key. */
    public static List<String> verifiersOf(Node node, TrustSnapshot trust) {
        Set<String> policies = trust.policies().stream()
                .filter(policy ->
                        policy.admits(node.id()) && policy.schemes().stream().anyMatch(SchemeName::usesOwnKey))
                .map(Policy::name)
                .collect(Collectors.toSet());
        return trust.nodes().stream()
                .filter(other -> !Collections.disjoint(other.verifies(), policies) && trust.admits(other))
                .map(Node::id)
                .sorted()
                .toList();
    }

    /**
     * Why a verifier holds up a key that was announced at this revision, if it does. An unreachable process does not.
     *
     * @param listeningSince when the site started to receive heartbeats. Silence before that says nothing about a verifier.
     */
    public static Optional<String> obstacle(Presence verifier, long revision, Instant listeningSince, Instant now) {
        return verifier.running().stream()
                .filter(process -> process.report().viewRevision() < revision)
                .filter(process -> NodeHealth.of(
                                Collections.max(List.of(process.lastSeen(), listeningSince)),
                                process.report().interval(),
                                now)
                        != NodeHealth.UNREACHABLE)
                .map(process -> "verifier " + Text.quote(process.node())
                        + (process.capabilities().has(Capability.KEY_ROLLOVER)
                                ? " has not confirmed the new key"
                                : " runs an older release, which cannot accept two keys, and must be upgraded"))
                .findFirst();
    }
}
