package dev.countersign.core.joinrule;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a platform's token proved to a join rule. A replica keeps it, so that a later version of the rule can say whether
 * it still {@linkplain JoinRule#covers covers} the replica.
 *
 * @param claims the token's value of each claim that the rule names
 */
public record MatchedClaims(String issuer, String audience, Map<String, String> claims) {
    public MatchedClaims {
        claims = Collections.unmodifiableMap(new TreeMap<>(claims));
    }
}
