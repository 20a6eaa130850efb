package dev.countersign.core.joinrule;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Digests;
import dev.countersign.core.Text;
import java.time.Instant;
import java.util.Optional;

/**
 * A pod or job whose token a join rule has accepted.
 *
 * @param identity a hash that all tokens of one pod, GitHub run or GitLab job share; otherwise the token's hash
 * @param label names the pod, run or job for an administrator; may be empty
 * @param tokenHash the hash of the token's header and payload
 * @param tokenExpires the token's {@code exp}
 */
public record Workload(
        JoinRule rule,
        String node,
        String subject,
        MatchedClaims matched,
        String identity,
        String label,
        String tokenHash,
        Instant tokenExpires) {
    private static final int MAX_TEXT = 200;

    /** Applies the rule to a token whose signature, issuer, audience and times have been checked. */
    public static Workload of(JoinRule rule, TokenClaims token, String tokenHash, Instant tokenExpires)
            throws TokenRefusedException {
        MatchedClaims matched = rule.match(token);
        String node = NodeTemplate.parse(rule.node())
                .fill(matched.claims())
                .orElseThrow(() -> new TokenRefusedException(
                        "node", "The token's claim is missing or does not fit in the node id " + rule.node() + "."));
        Optional<String> unit = named(token, "pod", "/kubernetes.io/pod/uid")
                .or(() -> named(token, "run", "run_id"))
                .or(() -> named(token, "job", "job_id"));
        return new Workload(
                rule,
                node,
                shorten(token.single("sub").orElse("")),
                matched,
                unit.map(text -> Digests.sha256Hex((rule.issuer() + " " + text).getBytes(UTF_8)))
                        .orElse(tokenHash),
                shorten(named(token, "pod", "/kubernetes.io/pod/name")
                        .or(() -> unit)
                        .orElse("")),
                tokenHash,
                tokenExpires);
    }

    private static Optional<String> named(TokenClaims token, String kind, String claim) {
        return token.single(claim).filter(value -> !value.isEmpty()).map(value -> kind + " " + value);
    }

    private static String shorten(String text) {
        String escaped = Text.escape(text, MAX_TEXT);
        return escaped.substring(0, Math.min(escaped.length(), MAX_TEXT));
    }
}
