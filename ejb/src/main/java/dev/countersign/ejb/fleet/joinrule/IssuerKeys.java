package dev.countersign.ejb.fleet.joinrule;

import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import dev.countersign.core.ProblemException;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.json.Json;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.text.ParseException;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** The keys of each join rule's issuer: those in the rule, or else those from discovery. */
@ApplicationScoped
class IssuerKeys {
    private record Cached(JoinRule rule, KeyCache keys) {}

    private final Map<String, Cached> cached = new ConcurrentHashMap<>();

    @Inject
    BearerTokens bearerTokens;

    @Inject
    TrustStore store;

    @Inject
    Clock clock;

    /** Refuses a rule whose {@code jwks} or {@code ca} cannot be used, or holds a secret. */
    static void check(JoinRule rule) {
        Optional.ofNullable(rule.ca()).ifPresent(Discovery::trusting);
        Map<String, Object> jwks = rule.jwks();
        if (jwks == null) {
            return;
        }
        if (Json.LENIENT.bytes(jwks).length > Discovery.MAX_BYTES) {
            throw ProblemException.invalid("jwks", "The JWK Set must be at most 256 KiB.");
        }
        List<JWK> keys = parse(jwks).getKeys();
        if (keys.stream().anyMatch(JWK::isPrivate)) {
            throw ProblemException.invalid(
                    "jwks", "The JWK Set holds a private or symmetric key. Give public keys only.");
        }
        if (keys.stream().noneMatch(OidcToken::isUsable)) {
            throw ProblemException.invalid(
                    "jwks", "The JWK Set needs an EC or Ed25519 key, or an RSA key of at least 2048 bits.");
        }
    }

    /** Throws a {@link ProblemException}, for administrators only, if discovery fails. */
    @SuppressWarnings(
            "ReferenceEquality") // Each save makes a new instance, also one that changes only the bearer token.
    JWKSet of(JoinRule rule, OidcToken token) {
        Map<String, Object> jwks = rule.jwks();
        if (jwks != null) {
            return parse(jwks);
        }
        cached.keySet().removeIf(name -> store.snapshot().joinRule(name).isEmpty());
        return cached.compute(rule.name(), (name, known) -> known != null && known.rule() == rule ? known : open(rule))
                .keys()
                .get(keys -> !token.candidates(keys).isEmpty());
    }

    private Cached open(JoinRule rule) {
        Discovery discovery = new Discovery(rule);
        return new Cached(
                rule, new KeyCache(() -> discovery.fetch(bearerTokens.of(rule).orElse(null)), clock));
    }

    private static JWKSet parse(Map<String, Object> jwks) {
        try {
            return JWKSet.parse(jwks);
        } catch (ParseException | RuntimeException e) {
            throw ProblemException.invalid(
                    "jwks", "This is not a JWK Set. Give the JSON that the issuer's jwks_uri serves.");
        }
    }
}
