package dev.countersign.core.joinrule;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Scope;
import dev.countersign.core.Text;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Lets workloads join as a node by their platform's OIDC token. It holds no secret.
 *
 * @param jwks the issuer's public keys as a JWK Set; when absent, they come by discovery
 * @param discoveryUrl where the discovery document is, if not below the issuer
 * @param ca the certificates to trust for discovery, as PEM; when absent, the JDK's
 * @param claims by claim name or JSON Pointer, the values of which the token must have one
 * @param node a node id, or a fixed prefix with one {@code {claim}}
 * @param lifetime how long a workload token is valid
 * @param scope the scope that wrote the rule, which bounds each join as well
 */
public record JoinRule(
        String name,
        String issuer,
        String audience,
        @Nullable Map<String, Object> jwks,
        @Nullable String discoveryUrl,
        @Nullable String ca,
        Map<String, ClaimValues> claims,
        String node,
        Duration lifetime,
        @Nullable Scope scope) {
    public static final Duration DEFAULT_LIFETIME = Duration.ofHours(1);
    public static final Duration MIN_LIFETIME = Duration.ofSeconds(5);
    public static final Duration MAX_LIFETIME = Duration.ofHours(12);

    /** The matched claims travel in a header of every request. */
    private static final int MAX_MATCHED_LENGTH = 2048;

    public JoinRule {
        Names.name("name", name);
        NodeTemplate.parse(node);
        jwks = jwks == null ? null : Collections.unmodifiableMap(new TreeMap<>(jwks));
        claims = Collections.unmodifiableMap(new TreeMap<>(claims));
        if (lifetime.compareTo(MIN_LIFETIME) < 0 || lifetime.compareTo(MAX_LIFETIME) > 0) {
            throw ProblemException.invalid("lifetime", "The lifetime must be between 5s and 12h.");
        }
    }

    public JoinRule(
            String name,
            String issuer,
            String audience,
            @Nullable Map<String, Object> jwks,
            @Nullable String discoveryUrl,
            @Nullable String ca,
            Map<String, ClaimValues> claims,
            String node,
            Duration lifetime) {
        this(name, issuer, audience, jwks, discoveryUrl, ca, claims, node, lifetime, null);
    }

    public JoinRule withScope(@Nullable Scope next) {
        return new JoinRule(name, issuer, audience, jwks, discoveryUrl, ca, claims, node, lifetime, next);
    }

    /** This rule with the scope of the one that it replaces, so that no edit lifts a scope. */
    public JoinRule replacing(Optional<JoinRule> old) {
        return withScope(old.map(JoinRule::scope).orElse(null));
    }

    /** The ids that the rule may name, with {@code *} for the claim. */
    public String nodePattern() {
        NodeTemplate template = NodeTemplate.parse(node);
        return template.claim() == null ? node : template.prefix() + "*" + template.suffix();
    }

    /** Whether this rule, as it is now, admits as this node a replica that proved these claims. */
    public boolean covers(String nodeId, MatchedClaims matched) {
        return issuer.equals(matched.issuer())
                && audience.equals(matched.audience())
                && claims.entrySet().stream().allMatch(entry -> {
                    String value = matched.claims().get(entry.getKey());
                    return value != null && entry.getValue().accepts(value);
                })
                && NodeTemplate.parse(node).fill(matched.claims()).equals(Optional.of(nodeId));
    }

    /** Whether some token could join as this node. */
    public boolean mayName(String nodeId) {
        return NodeTemplate.parse(node).mayGive(nodeId);
    }

    /** Whether the node's id comes from a claim. */
    public boolean namesNodeByClaim() {
        return NodeTemplate.parse(node).claim() != null;
    }

    /** The rule without the source of its issuer's keys, which {@link #covers} does not need. */
    public JoinRule forVerifiers() {
        return new JoinRule(name, issuer, audience, null, null, null, claims, node, lifetime);
    }

    MatchedClaims match(TokenClaims token) throws TokenRefusedException {
        Map<String, String> matched = new TreeMap<>();
        for (Map.Entry<String, ClaimValues> entry : claims.entrySet()) {
            List<String> values = token.values(entry.getKey());
            matched.put(
                    entry.getKey(),
                    values.stream()
                            .filter(entry.getValue()::accepts)
                            .findFirst()
                            .orElseThrow(() -> mismatch(entry.getKey(), entry.getValue(), values)));
        }
        String naming = NodeTemplate.parse(node).claim();
        if (naming != null) {
            token.single(naming).ifPresent(value -> matched.put(naming, value));
        }
        if (matched.toString().length() > MAX_MATCHED_LENGTH) {
            throw new TokenRefusedException(
                    "claims", "The claims that the rule names have more than " + MAX_MATCHED_LENGTH + " characters.");
        }
        return new MatchedClaims(issuer, audience, matched);
    }

    private static TokenRefusedException mismatch(String key, ClaimValues wanted, List<String> values) {
        String found = values.isEmpty() ? "missing" : "'" + Text.escape(String.join(", ", values), 300) + "'";
        return new TokenRefusedException(
                key,
                "The claim " + key + " is " + found + ", but the rule wants " + Text.escape(wanted.toString(), 300)
                        + ".");
    }
}
