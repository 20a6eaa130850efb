package dev.countersign.core.trust;

import dev.countersign.core.Text;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.PolicyWarning;
import dev.countersign.core.policy.PolicyWarning.Kind;
import dev.countersign.core.policy.SchemeName;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Finds the policy warnings that follow from the trust data. It reads every node, so keep one for each snapshot. */
public final class PolicyRisks {
    private final TrustSnapshot trust;
    private final Map<String, Set<String>> verifiersByPolicy = new HashMap<>();
    private final Map<String, List<Node>> holdersByKeyring = new HashMap<>();
    private final Map<Policy, List<PolicyWarning>> found = new ConcurrentHashMap<>();

    public PolicyRisks(TrustSnapshot trust) {
        this.trust = trust;
        for (Node node : trust.nodes()) {
            if (trust.admits(node)) {
                node.verifies()
                        .forEach(policy -> verifiersByPolicy
                                .computeIfAbsent(policy, unused -> new TreeSet<>())
                                .add(node.id()));
                trust.keyringHolders()
                        .keyringsOf(node)
                        .forEach(keyring -> holdersByKeyring
                                .computeIfAbsent(keyring, unused -> new ArrayList<>(1))
                                .add(node));
            }
        }
    }

    public boolean isFor(TrustSnapshot snapshot) {
        return trust.equals(snapshot);
    }

    /** The ids of the admitted nodes that verify the policy themselves, in order. */
    public Set<String> verifiersOf(String policy) {
        return verifiersByPolicy.getOrDefault(policy, Set.of());
    }

    public List<PolicyWarning> of(Policy policy) {
        if (policy.mode() == Mode.OFF) {
            return List.of();
        }
        return found.computeIfAbsent(
                policy,
                unused -> Stream.of(
                                noUsableScheme(policy),
                                withheld(policy),
                                replay(policy),
                                sharedSecret(policy),
                                joinToken(policy),
                                everySecret(policy),
                                unknownCaller(policy))
                        .flatMap(Optional::stream)
                        .toList());
    }

    private Optional<PolicyWarning> withheld(Policy policy) {
        return verifiersOf(policy.name()).stream()
                .flatMap(id -> trust.node(id).stream())
                .flatMap(
                        node -> trust.keyringHolders().withheldFrom(node, policy.name()).stream()
                                .limit(1)
                                .map(
                                        keyring -> new PolicyWarning(
                                                Kind.KEYRING_WITHHELD,
                                                "KEYRING WITHHELD: " + Text.quote(node.id()) + " verifies policy "
                                                        + policy.name() + " within the scope " + node.scope()
                                                        + ", so it is not given keyring " + keyring
                                                        + " and refuses what is signed with it. Have those callers sign with their own keys, or ask an admin without a scope to give the node that keyring.")))
                .findFirst();
    }

    private Optional<PolicyWarning> everySecret(Policy policy) {
        boolean spread = policy.callers() == null
                && policy.mayAllowAnyCaller()
                && !policy.requireOwnKey()
                && policy.schemes().stream().anyMatch(SchemeName::usesNodeKeyring)
                && !trust.keyringsOfCallers(policy).isEmpty();
        return verifiersOf(policy.name()).stream()
                .filter(verifier ->
                        spread && trust.node(verifier).map(Node::scope).isEmpty())
                .findFirst()
                .map(
                        verifier -> new PolicyWarning(
                                Kind.SECRETS_SPREAD,
                                "SECRETS SPREAD: any node may call policy " + policy.name() + ", so its verifier "
                                        + Text.quote(verifier)
                                        + " is given every node's secret. Name its callers, enforce rules that name them, or set requireOwnKey."));
    }

    private Optional<PolicyWarning> unknownCaller(Policy policy) {
        return Stream.ofNullable(policy.callers())
                .flatMap(Set::stream)
                .filter(id -> trust.node(id).isEmpty() && !trust.allowlist().contains(id))
                .min(Comparator.comparing(id -> !id.contains("*")))
                .map(id -> new PolicyWarning(
                        Kind.UNKNOWN_CALLER,
                        "UNKNOWN CALLER: policy " + policy.name() + " lists " + Text.quote(id)
                                + ", which is no node's id. "
                                + (id.contains("*")
                                        ? "In callers a * is an ordinary character. Put patterns in the policy's rules."
                                        : id.contains(",")
                                                ? "If these are several ids, give each as an entry of its own."
                                                : "Check its spelling, or let that node join.")));
    }

    private static Optional<PolicyWarning> noUsableScheme(Policy policy) {
        return usableSchemes(policy).findAny().isPresent()
                ? Optional.empty()
                : Optional.of(
                        new PolicyWarning(
                                Kind.ADMITS_NOBODY,
                                "ADMITS NOBODY: policy " + policy.name()
                                        + " has requireOwnKey, and all its schemes use a shared secret. Add rfc9421 to its schemes."));
    }

    private Optional<PolicyWarning> replay(Policy policy) {
        return trust.policies().stream()
                .filter(other -> !other.name().equals(policy.name())
                        && !shareNonces(policy, other)
                        && shareCaller(policy, other))
                .filter(other -> commonSchemes(policy, other).findAny().isPresent())
                .min(Comparator.comparing(Policy::name))
                .map(other -> new PolicyWarning(
                        Kind.REPLAYS_POSSIBLE,
                        "REPLAYS POSSIBLE: policy " + policy.name()
                                + " would accept a copy of a request made for " + other.name()
                                + ", since they have a caller in common and keep their nonces apart. Set nonces to server in both"
                                + (commonSchemes(policy, other).allMatch(SchemeName::signsAuthority)
                                        ? ", or give each its own authorities."
                                        : ".")));
    }

    /** Both claim them at the server, or one node verifies both. */
    private boolean shareNonces(Policy one, Policy other) {
        Set<String> keepers = nonceKeepers(one);
        return keepers.size() <= 1 && keepers.equals(nonceKeepers(other));
    }

    private Set<String> nonceKeepers(Policy policy) {
        return policy.nonces() == NonceHome.LOCAL ? verifiersOf(policy.name()) : Set.of();
    }

    private boolean shareCaller(Policy one, Policy other) {
        if (one.schemes().stream()
                        .anyMatch(scheme ->
                                !scheme.namesCaller() && other.schemes().contains(scheme))
                && Objects.equals(one.keyring(), other.keyring())) {
            return true;
        }
        if (one.callers() != null) {
            return one.callers().stream()
                    .anyMatch(id -> other.admits(id) && !trust.revoked().contains(id));
        }
        return other.callers() == null || !trust.revoked().containsAll(other.callers());
    }

    /** The schemes in which a request that was signed for {@code other} also verifies under {@code policy}. */
    private static Stream<SchemeName> commonSchemes(Policy policy, Policy other) {
        boolean ownAuthorities =
                !policy.authorities().isEmpty() && Collections.disjoint(policy.authorities(), other.authorities());
        return usableSchemes(policy)
                .filter(other.schemes()::contains)
                .filter(scheme -> !scheme.usesPolicyKeyring() || Objects.equals(policy.keyring(), other.keyring()))
                .filter(scheme -> !scheme.signsAuthority() || !ownAuthorities);
    }

    private static Stream<SchemeName> usableSchemes(Policy policy) {
        return policy.schemes().stream().filter(scheme -> !policy.requireOwnKey() || scheme.usesOwnKey());
    }

    /** The policy's own verifiers are left out: they would only deceive themselves. */
    private Optional<PolicyWarning> sharedSecret(Policy policy) {
        if (policy.requireOwnKey() || policy.schemes().stream().noneMatch(SchemeName::usesNodeKeyring)) {
            return Optional.empty();
        }
        Stream<Node> callers = policy.callers() == null
                ? trust.nodes().stream()
                : policy.callers().stream().flatMap(id -> trust.node(id).stream());
        return callers.filter(caller -> caller.keyring() != null && trust.admits(caller))
                .flatMap(
                        caller -> holdersByKeyring.getOrDefault(caller.keyring(), List.of()).stream()
                                .filter(holder -> !holder.id().equals(caller.id())
                                        && !holder.verifies().contains(policy.name()))
                                .limit(1)
                                .map(
                                        holder -> new PolicyWarning(
                                                Kind.IMPERSONATION_POSSIBLE,
                                                "IMPERSONATION POSSIBLE: under policy " + policy.name()
                                                        + ", node " + Text.quote(holder.id()) + " can sign as "
                                                        + Text.quote(caller.id())
                                                        + ", since both hold keyring " + caller.keyring()
                                                        + ". Set requireOwnKey, or give each caller a keyring that no other node holds.")))
                .findFirst();
    }

    private static Optional<PolicyWarning> joinToken(Policy policy) {
        return usableSchemes(policy)
                .filter(scheme -> scheme.usesPolicyKeyring() && scheme.namesCaller())
                .findAny()
                .map(scheme -> new PolicyWarning(
                        Kind.IMPERSONATION_POSSIBLE,
                        "IMPERSONATION POSSIBLE: under policy " + policy.name()
                                + ", any holder of keyring " + policy.keyring()
                                + " can name any of its callers in a join-token, even one that has only a key."
                                + " Where the name matters, use rfc9421 with requireOwnKey."));
    }
}
