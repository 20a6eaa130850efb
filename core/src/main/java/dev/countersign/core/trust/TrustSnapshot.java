package dev.countersign.core.trust;

import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.workload.WorkloadTrust;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.pcollections.HashTreePMap;
import org.pcollections.HashTreePSet;
import org.pcollections.PMap;
import org.pcollections.PSet;

/** An immutable copy of the trust data. Snapshots share structure, so a change costs in proportion to its size. */
public final class TrustSnapshot {
    public static final TrustSnapshot EMPTY = new TrustSnapshot(
            NodeIndex.EMPTY,
            HashTreePSet.empty(),
            HashTreePSet.empty(),
            HashTreePMap.empty(),
            HashTreePMap.empty(),
            HashTreePMap.empty(),
            HashTreePMap.empty(),
            WorkloadTrust.NONE,
            HashTreePMap.empty());

    private final NodeIndex nodes;
    private final PSet<String> allowlist;
    private final PSet<String> revoked;
    private final PMap<String, Suspension> suspensions;
    private final PMap<String, Keyring> keyrings;
    private final PMap<String, Policy> policies;
    private final PMap<String, JoinRule> joinRules;
    private final WorkloadTrust workloads;
    /** For each keyring, how many admitted nodes sign with it. */
    private final PMap<String, Integer> signers;

    private final KeyringHolders keyringHolders = new KeyringHolders(this);
    private final Map<SchemeName, Duration> widestWindows = new ConcurrentHashMap<>();
    private final Map<String, NodeTrust> askedAbout = new ConcurrentHashMap<>();

    private TrustSnapshot(
            NodeIndex nodes,
            PSet<String> allowlist,
            PSet<String> revoked,
            PMap<String, Suspension> suspensions,
            PMap<String, Keyring> keyrings,
            PMap<String, Policy> policies,
            PMap<String, JoinRule> joinRules,
            WorkloadTrust workloads,
            PMap<String, Integer> signers) {
        this.signers = signers;
        this.nodes = nodes;
        this.allowlist = allowlist;
        this.revoked = revoked;
        this.suspensions = suspensions;
        this.keyrings = keyrings;
        this.policies = policies;
        this.joinRules = joinRules;
        this.workloads = workloads;
    }

    public TrustSnapshot with(TrustChange... changes) {
        return with(List.of(changes));
    }

    public TrustSnapshot with(List<? extends TrustChange> changes) {
        NodeIndex nextNodes = nodes;
        PSet<String> nextAllowlist = allowlist;
        PSet<String> nextRevoked = revoked;
        PMap<String, Suspension> nextSuspensions = suspensions;
        PMap<String, Keyring> nextKeyrings = keyrings;
        PMap<String, Policy> nextPolicies = policies;
        PMap<String, JoinRule> nextJoinRules = joinRules;
        WorkloadTrust nextWorkloads = workloads;
        PMap<String, Integer> nextSigners = signers;
        for (TrustChange change : changes) {
            String key = change.key();
            String signedWith =
                    signingKeyring(key, nextNodes, isListed(key, nextAllowlist, nextSuspensions), nextRevoked);
            if (change instanceof TrustChange.OfNode of) {
                nextNodes = nextNodes.with(key, of.node());
            } else if (change instanceof TrustChange.OfAllowlist of) {
                nextAllowlist = of.allowed() ? nextAllowlist.plus(key) : nextAllowlist.minus(key);
            } else if (change instanceof TrustChange.OfRevocation of) {
                nextRevoked = of.revoked() ? nextRevoked.plus(key) : nextRevoked.minus(key);
            } else if (change instanceof TrustChange.OfSuspension of) {
                nextSuspensions = set(nextSuspensions, key, of.suspension());
            } else if (change instanceof TrustChange.OfKeyring of) {
                nextKeyrings = set(nextKeyrings, key, of.keyring());
            } else if (change instanceof TrustChange.OfPolicy of) {
                nextPolicies = set(nextPolicies, key, of.policy());
            } else if (change instanceof TrustChange.OfJoinRule of) {
                nextJoinRules = set(nextJoinRules, key, of.rule());
            } else if (change instanceof TrustChange.OfWorkloads of) {
                nextWorkloads = of.workloads();
            }
            String signsWith =
                    signingKeyring(key, nextNodes, isListed(key, nextAllowlist, nextSuspensions), nextRevoked);
            if (!Objects.equals(signedWith, signsWith)) {
                nextSigners = count(count(nextSigners, signedWith, -1), signsWith, 1);
            }
        }
        return new TrustSnapshot(
                nextNodes,
                nextAllowlist,
                nextRevoked,
                nextSuspensions,
                nextKeyrings,
                nextPolicies,
                nextJoinRules,
                nextWorkloads,
                nextSigners);
    }

    /** Null unless the node has a keyring and is admitted, or will be when it is resumed. */
    private static @Nullable String signingKeyring(String id, NodeIndex nodes, boolean listed, Set<String> revoked) {
        Node node = nodes.byId().get(id);
        return node == null || node.pending() || !listed || revoked.contains(id) ? null : node.keyring();
    }

    private static PMap<String, Integer> count(PMap<String, Integer> counts, @Nullable String keyring, int step) {
        if (keyring == null) {
            return counts;
        }
        int count = counts.getOrDefault(keyring, 0) + step;
        return set(counts, keyring, count == 0 ? null : count);
    }

    /** The keyrings that the policy's admitted callers sign with, leaving out callers that no rule could allow. */
    Set<String> keyringsOfCallers(Policy policy) {
        Set<String> callers = policy.callers();
        if (callers == null && policy.mayAllowAnyCaller()) {
            return signers.keySet();
        }
        return (callers == null ? nodes.byId().keySet() : callers)
                .stream()
                        .filter(id -> node(id).filter(node -> policy.mayAllow(id, node.role()))
                                .isPresent())
                        .map(id -> signingKeyring(id, nodes, isListed(id), revoked))
                        .filter(Objects::nonNull)
                        .collect(Collectors.toSet());
    }

    private static <V> PMap<String, V> set(PMap<String, V> map, String key, @Nullable V value) {
        return value == null ? map.minus(key) : map.plus(key, value);
    }

    public Optional<Node> node(String id) {
        return Optional.ofNullable(nodes.byId().get(id));
    }

    /**
     * Cached for a registered node. In a large fleet, walking the four shared trees behind it takes longer than the
     * rest of verifying.
     */
    public NodeTrust about(String id) {
        NodeTrust known = askedAbout.get(id);
        if (known != null) {
            return known;
        }
        Node node = nodes.byId().get(id);
        Keyring keyring = node == null || node.keyring() == null ? null : keyrings.get(node.keyring());
        // The replay store keeps the same String instance, so its look-up compares references and not characters.
        String scope =
                node == null ? NonceClaim.ofNode(id) : NonceClaim.ofNode(id).intern();
        NodeTrust found = new NodeTrust(
                id, node, keyring, revoked.contains(id), suspensions.containsKey(id), allowlist.contains(id), scope);
        if (node != null) {
            askedAbout.put(id, found);
        }
        return found;
    }

    /** Finds a node by the lower-case hex of its pinned, announced or previous key. */
    public Optional<Node> nodeWithKey(String keyHex) {
        return Optional.ofNullable(nodes.byKey().get(keyHex));
    }

    public Optional<Keyring> keyring(String name) {
        return Optional.ofNullable(keyrings.get(name));
    }

    public Optional<Policy> policy(String name) {
        return Optional.ofNullable(policies.get(name));
    }

    public Optional<JoinRule> joinRule(String name) {
        return Optional.ofNullable(joinRules.get(name));
    }

    public Collection<JoinRule> joinRules() {
        return joinRules.values();
    }

    public WorkloadTrust workloads() {
        return workloads;
    }

    public Collection<Node> nodes() {
        return nodes.byId().values();
    }

    public Collection<Keyring> keyrings() {
        return keyrings.values();
    }

    public Collection<Policy> policies() {
        return policies.values();
    }

    /** The ids that may take part now, which leaves out the suspended ones. */
    public Set<String> allowlist() {
        return allowlist;
    }

    /** Whether the id is on the allowlist, or goes back on it when it is resumed. It does not mean that the id is admitted. */
    public boolean isListed(String id) {
        return isListed(id, allowlist, suspensions);
    }

    /** Every id that {@link #isListed}. */
    public Set<String> listed() {
        return allowlist.plusAll(
                suspensions.keySet().stream().filter(this::isListed).toList());
    }

    private static boolean isListed(String id, Set<String> allowlist, Map<String, Suspension> suspensions) {
        Suspension suspension = suspensions.get(id);
        return allowlist.contains(id) || (suspension != null && suspension.allowlisted());
    }

    public Map<String, Suspension> suspensions() {
        return suspensions;
    }

    public Set<String> revoked() {
        return revoked;
    }

    public NodeStatus status(Node node) {
        if (revoked.contains(node.id())) {
            return NodeStatus.REVOKED;
        }
        return node.pending() ? NodeStatus.PENDING : NodeStatus.ACTIVE;
    }

    /** Whether the node may take part: it is active, on the allowlist and not suspended. */
    public boolean admits(Node node) {
        return status(node) == NodeStatus.ACTIVE
                && allowlist.contains(node.id())
                && !suspensions.containsKey(node.id());
    }

    /** Who needs which keyring. */
    public KeyringHolders keyringHolders() {
        return keyringHolders;
    }

    /** The oldest that any policy lets a request of this scheme be, and no less than the scheme's default. */
    public Duration widestWindow(SchemeName scheme) {
        return widestWindows.computeIfAbsent(
                scheme,
                unused -> policies.values().stream()
                        .filter(policy -> policy.schemes().contains(scheme))
                        .map(policy -> policy.behind(scheme))
                        .reduce(scheme.defaultBehind(), BinaryOperator.maxBy(Comparator.naturalOrder())));
    }
}
