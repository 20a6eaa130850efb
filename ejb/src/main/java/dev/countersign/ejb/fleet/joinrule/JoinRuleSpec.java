package dev.countersign.ejb.fleet.joinrule;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Scope;
import dev.countersign.core.joinrule.ClaimValues;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.joinrule.RuleChecks;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A join rule as administrators write and read it. What is read can be edited and sent back. {@link JoinRule} explains
 * the fields.
 *
 * @param bearerToken for discovery, and never read back. Left out, the stored one stays unless the address or the CA
 *     changes. An empty one removes it.
 * @param hasBearerToken set by the server: this site has stored one
 * @param scope set by the server: the scope that wrote the rule, if one did
 * @param revision if given, the change is refused when the rule has changed since
 * @param warning set by the server when a verifier or site is too old to accept the rule's replicas
 */
public record JoinRuleSpec(
        @Nullable String name,
        @Nullable String issuer,
        @Nullable String audience,
        @Nullable Map<String, Object> jwks,
        @Nullable String discoveryUrl,
        @Nullable String ca,
        @Nullable Map<String, ClaimValues> claims,
        @Nullable String node,
        @Nullable Duration lifetime,
        @Nullable String bearerToken,
        @Nullable Boolean hasBearerToken,
        @Nullable Scope scope,
        @Nullable Long revision,
        @Nullable String warning) {

    public static JoinRuleSpec of(JoinRule rule, @Nullable Long revision, boolean hasBearerToken) {
        return new JoinRuleSpec(
                rule.name(),
                rule.issuer(),
                rule.audience(),
                rule.jwks(),
                rule.discoveryUrl(),
                rule.ca(),
                rule.claims(),
                rule.node(),
                rule.lifetime(),
                null,
                hasBearerToken ? true : null,
                rule.scope(),
                revision,
                null);
    }

    public JoinRuleSpec withWarnings(List<String> warnings) {
        return new JoinRuleSpec(
                name,
                issuer,
                audience,
                jwks,
                discoveryUrl,
                ca,
                claims,
                node,
                lifetime,
                bearerToken,
                hasBearerToken,
                scope,
                revision,
                warnings.isEmpty() ? null : String.join(" ", warnings));
    }

    /** The checked rule of the given name, whatever {@link #name} says. */
    public JoinRule toRule(String ruleName) {
        JoinRule rule = new JoinRule(
                ruleName,
                required("issuer", issuer, "the iss of the platform's tokens"),
                required("audience", audience, "the aud that the tokens are made for"),
                jwks,
                discoveryUrl,
                ca,
                Objects.requireNonNullElse(claims, Map.of()),
                required("node", node, "the id that the workloads join as"),
                Objects.requireNonNullElse(lifetime, JoinRule.DEFAULT_LIFETIME));
        RuleChecks.check(rule);
        IssuerKeys.check(rule);
        return rule;
    }

    @Override
    public String toString() {
        return "JoinRuleSpec[" + name + "]";
    }

    private static String required(String field, @Nullable String value, String meaning) {
        if (value == null) {
            throw ProblemException.invalid(field, "Give the " + field + ": " + meaning + ".");
        }
        return value;
    }
}
