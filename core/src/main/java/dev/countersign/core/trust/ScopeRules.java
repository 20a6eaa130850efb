package dev.countersign.core.trust;

import dev.countersign.core.Durations;
import dev.countersign.core.Labelled;
import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Scope;
import dev.countersign.core.Text;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which changes of trust an actor with a scope may make. Beyond the names, it refuses every change that would yield a secret
 * or an identity from outside the scope. Use one for each edit.
 */
public final class ScopeRules {
    /** The policy that guards joins by cluster key. It belongs to no scope, and nor does its keyring. */
    public static final String CLUSTER_POLICY = "cluster";

    /** What a name in {@link #allows} stands for. */
    public enum Subject implements Labelled {
        /** A node that is to be changed or admitted. */
        NODE,
        /** A node that is to be shut out. */
        ID,
        KEYRING,
        POLICY,
        /** Anything that only its name decides about, such as a join rule. */
        NAME
    }

    private static final String ASK = " Ask an admin without a scope.";

    /** The widest default of a scheme, which the nonce quota allows for. */
    private static final Duration FREE_WINDOW = Duration.ofMinutes(5);

    private final List<Scope> scopes;
    private final TrustSnapshot basis;
    private final Predicate<String> isSite;
    private final Map<Scope, Map<String, String>> foreignPatterns = new HashMap<>();
    private @Nullable Map<String, List<Node>> verifiers;

    /**
     * @param scopes one for a token, and one for each group of a user
     * @param basis trust before the edit. What lies outside the scopes is read from it, since the edit cannot change that.
     */
    public ScopeRules(List<Scope> scopes, TrustSnapshot basis, Predicate<String> isSite) {
        this.scopes = List.copyOf(scopes);
        this.basis = basis;
        this.isSite = isSite;
    }

    /** The scope that governs a name. A user's other groups add nothing to it, so that nothing moves from one team to another. */
    public static Scope governing(List<Scope> scopes, String name) {
        List<Scope> covering =
                scopes.stream().filter(scope -> scope.covers(name)).toList();
        if (covering.isEmpty()) {
            throw ProblemException.forbidden(Text.quote(name) + " is outside your scope, " + Scope.union(scopes) + ".");
        }
        return covering.size() == 1 ? covering.get(0) : Scope.union(covering);
    }

    /** Returns the change as it is to be stored, in which a verifier is limited to the scope, or refuses it. */
    public TrustChange admit(TrustChange change, TrustSnapshot trust) {
        String key = change.key();
        if (change instanceof TrustChange.OfNode of) {
            return of.node() == null ? shutsOut(change) : TrustChange.put(admit(of.node(), trust));
        } else if (change instanceof TrustChange.OfAllowlist of) {
            return of.allowed() ? letsIn(change, trust) : shutsOut(change);
        } else if (change instanceof TrustChange.OfRevocation of) {
            return of.revoked() ? shutsOut(change) : letsIn(change, trust);
        } else if (change instanceof TrustChange.OfSuspension of) {
            Suspension next = of.suspension();
            return next == null || next.endsBefore(trust.suspensions().get(key))
                    ? letsIn(change, trust)
                    : shutsOut(change);
        } else if (change instanceof TrustChange.OfKeyring) {
            requireKeyring(key);
        } else if (change instanceof TrustChange.OfPolicy of) {
            requirePolicy(key);
            if (of.policy() != null) {
                check(trust.policy(key).orElse(null), of.policy(), trust);
            }
        } else if (change instanceof TrustChange.OfJoinRule of) {
            Scope scope = governing(scopes, key);
            return of.rule() == null ? change : TrustChange.put(admit(scope, of.rule(), trust));
        } else {
            throw ProblemException.forbidden("No scope allows this change of " + Text.quote(key) + "." + ASK);
        }
        return change;
    }

    /** Whether the scopes may change this at all, before the change is known. */
    public boolean allows(Subject subject, String name) {
        try {
            switch (subject) {
                case NODE -> requireNode(name, basis);
                case ID -> requireName(name);
                case KEYRING -> requireKeyring(name);
                case POLICY -> requirePolicy(name);
                case NAME -> governing(scopes, name);
            }
            return true;
        } catch (ProblemException e) {
            return false;
        }
    }

    /** Requires that the scope may shut this node out. */
    public void requireName(String id) {
        scopeOfNode(id);
    }

    /** Requires that the scope may see and change the keyring's secrets. */
    public void requireKeyring(String name) {
        requireKeyring(governing(scopes, name), name);
    }

    /** Requires that the scope may speak as the node with this id, as it is now, and returns that scope. */
    public Scope requireNode(String id, TrustSnapshot trust) {
        Scope scope = scopeOfNode(id);
        Node node = trust.node(id)
                .filter(found -> !found.pending() && !found.sharedSecretOnly())
                .orElse(null);
        if (node == null) {
            requireUntrustedName(scope, id);
        } else {
            foreignPart(scope, node).ifPresent(part -> {
                throw ProblemException.forbidden("Node " + Text.quote(id) + " has " + part
                        + ", which is outside the scope " + scope
                        + ". That scope can only revoke, suspend or delete it, or take it off the allowlist." + ASK);
            });
        }
        return scope;
    }

    private Node admit(Node node, TrustSnapshot trust) {
        Scope scope = requireNode(node.id(), trust);
        Scope limit =
                trust.node(node.id()).map(Node::scope).filter(scope::includes).orElse(scope);
        Node limited = node.withScope(limit);
        foreignPart(scope, limited).ifPresent(part -> {
            throw ProblemException.forbidden("Node " + Text.quote(node.id()) + " cannot be given " + part
                    + ", which is outside the scope " + scope + "." + ASK);
        });
        NodeKey key = node.publicKey();
        if (key != null
                && trust.nodeWithKey(key.hex())
                        .filter(owner -> !scope.covers(owner.id()))
                        .isPresent()) {
            throw ProblemException.forbidden("This key is pinned to a node outside the scope " + scope + ".");
        }
        return limited;
    }

    private JoinRule admit(Scope scope, JoinRule rule, TrustSnapshot trust) {
        JoinRule old = trust.joinRule(rule.name()).orElse(null);
        if (!discovery(rule).isEmpty() && (old == null || !discovery(rule).equals(discovery(old)))) {
            throw ProblemException.forbidden(
                    "A join rule's discovery makes the server call an address, so no scope can set it. Give the issuer's keys in jwks, or ask an admin without a scope.");
        }
        if (!scope.covers(rule.nodePattern())) {
            throw ProblemException.forbidden(
                    "The rule's node " + Text.quote(rule.node()) + " is outside the scope " + scope + "." + ASK);
        }
        if (!rule.namesNodeByClaim()) {
            requireNode(rule.node(), trust);
        }
        return rule.withScope(scope);
    }

    /** The fields that decide which address the server calls. Empty if it calls none. */
    private static List<Optional<String>> discovery(JoinRule rule) {
        return rule.jwks() != null && rule.discoveryUrl() == null && rule.ca() == null
                ? List.of()
                : List.of(
                        Optional.of(rule.issuer()).filter(issuer -> rule.jwks() == null),
                        Optional.ofNullable(rule.discoveryUrl()),
                        // A form may change the line ends of PEM.
                        Optional.ofNullable(rule.ca()).map(pem -> pem.replaceAll("\\s", "")));
    }

    private TrustChange shutsOut(TrustChange change) {
        scopeOfNode(change.key());
        return change;
    }

    private TrustChange letsIn(TrustChange change, TrustSnapshot trust) {
        requireNode(change.key(), trust);
        return change;
    }

    private Scope scopeOfNode(String id) {
        Scope scope = governing(scopes, id);
        if (isSite.test(id)) {
            throw ProblemException.forbidden(Text.quote(id) + " is a site, and belongs to no scope." + ASK);
        }
        return scope;
    }

    /** Names the first role, policy or keyring of the node that is not the scope's. */
    private Optional<String> foreignPart(Scope scope, Node node) {
        if (!node.role().equals(Node.DEFAULT_ROLE) && !scope.covers(node.role())) {
            return Optional.of("the role " + node.role());
        }
        return node.verifies().stream()
                .filter(name -> name.equals(CLUSTER_POLICY) || !scope.covers(name))
                .sorted()
                .findFirst()
                .map(name -> "policy " + name + " to verify")
                .or(() -> basis.keyringHolders().keyringsOf(node).stream()
                        .filter(name -> !basis.keyringHolders().belongsTo(scope, name))
                        .findFirst()
                        .map(this::describeKeyring));
    }

    private String describeKeyring(String name) {
        return "keyring " + name
                + (scopes.stream().anyMatch(scope -> scope.covers(name)) ? " (which others sign with)" : "");
    }

    private void requireKeyring(Scope scope, String name) {
        if (!basis.keyringHolders().belongsTo(scope, name)) {
            throw ProblemException.forbidden(
                    "The " + describeKeyring(name) + " is outside the scope " + scope + "." + ASK);
        }
    }

    /** Requires that the scope may change or verify the policy. */
    public void requirePolicy(String name) {
        Scope scope = governing(scopes, name);
        if (name.equals(CLUSTER_POLICY)) {
            throw ProblemException.forbidden(
                    "The policy cluster concerns the whole site, and is outside the scope " + scope + "." + ASK);
        }
    }

    /** Another team's rule for {@code *-admin} did not mean a {@code shop-admin} that the scope {@code shop-*} makes up. */
    private void requireUntrustedName(Scope scope, String id) {
        foreignPatterns.computeIfAbsent(scope, this::patternsOfOthers).forEach((pattern, policy) -> {
            boolean meansWholeScope =
                    scope.patterns().stream().anyMatch(own -> Names.matches(own, id) && Names.matches(pattern, own));
            if (Names.matches(pattern, id) && !meansWholeScope) {
                throw ProblemException.forbidden("Policy " + policy + " trusts callers named " + Text.quote(pattern)
                        + ", so the scope " + scope + " cannot make a node " + Text.quote(id)
                        + ". Choose another name, or ask an admin"
                        + " without a scope.");
            }
        });
    }

    /** The caller patterns of other teams' rules that reach beyond the scope, each with one of its policies. */
    private Map<String, String> patternsOfOthers(Scope scope) {
        Map<String, String> found = new TreeMap<>();
        for (Policy policy : basis.policies()) {
            if (policy.rules() != null && (policy.name().equals(CLUSTER_POLICY) || !scope.covers(policy.name()))) {
                policy.rules().stream()
                        .flatMap(rule -> Stream.ofNullable(rule.callers()).flatMap(List::stream))
                        .filter(pattern -> pattern.contains("*") && !scope.covers(pattern))
                        .forEach(pattern -> found.put(pattern, policy.name()));
            }
        }
        return found;
    }

    private void check(@Nullable Policy old, Policy policy, TrustSnapshot trust) {
        Scope scope = governing(scopes, policy.name());
        // As text, because URI.equals ignores differences that reach the upstream.
        if (policy.upstream() != null
                && !policy.upstream().toString().equals(old == null ? null : Objects.toString(old.upstream()))) {
            throw ProblemException.forbidden(
                    "A policy's upstream makes the server call an address, so no scope can set it." + ASK);
        }
        requireHarmlessWindow(policy);
        if (policy.keyring() != null
                && !(old != null
                        && policy.keyring().equals(old.keyring())
                        && old.schemes().containsAll(policy.schemes()))) {
            requireKeyring(scope, policy.keyring());
        }
        if (policy.schemes().contains(SchemeName.JOIN_TOKEN)
                && (policy.callers() == null || !policy.callers().stream().allMatch(scope::covers))) {
            throw ProblemException.forbidden(
                    "Whoever has the keyring of a join-token can name any of the policy's callers, so list callers that are all within the scope "
                            + scope + ".");
        }
        verifiersOf(policy.name()).stream()
                .filter(node -> node.scope() == null || !scope.includes(node.scope()))
                .findFirst()
                .filter(node -> addsForeignKeyring(scope, old, policy, trust) || CallerRange.widens(scope, old, policy))
                .ifPresent(node -> {
                    throw ProblemException.forbidden(
                            "Node " + Text.quote(node.id()) + " verifies policy " + policy.name()
                                    + " and is not limited to the scope " + scope
                                    + ", so this change could give it other teams' secrets."
                                    + " Name only your own callers, set requireOwnKey, or ask an admin without a scope.");
                });
    }

    /** Every nonce of a scheme is kept for the widest window of any policy, and counts towards its caller's quota that long. */
    private void requireHarmlessWindow(Policy policy) {
        Duration window = policy.window();
        if (window != null
                && window.compareTo(FREE_WINDOW) > 0
                && policy.schemes().stream().anyMatch(scheme -> window.compareTo(basis.widestWindow(scheme)) > 0)) {
            throw ProblemException.forbidden(
                    "This window would make the site keep all teams' nonces longer. Choose at most "
                            + Durations.format(FREE_WINDOW) + ", or ask an admin without a scope.");
        }
    }

    private boolean addsForeignKeyring(Scope scope, @Nullable Policy old, Policy policy, TrustSnapshot trust) {
        Set<String> had = old == null ? Set.of() : trust.keyringHolders().needs(old);
        return trust.keyringHolders().needs(policy).stream()
                .anyMatch(name -> !had.contains(name) && !basis.keyringHolders().belongsTo(scope, name));
    }

    private List<Node> verifiersOf(String policy) {
        if (verifiers == null) {
            verifiers = new HashMap<>();
            for (Node node : basis.nodes()) {
                for (String name : node.verifies()) {
                    verifiers.computeIfAbsent(name, unused -> new ArrayList<>()).add(node);
                }
            }
        }
        return verifiers.getOrDefault(policy, List.of());
    }
}
