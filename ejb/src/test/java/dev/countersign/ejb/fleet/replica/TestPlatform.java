package dev.countersign.ejb.fleet.replica;

import static dev.countersign.ejb.TestSite.ADMIN;
import static dev.countersign.ejb.gossip.TestSites.unique;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import dev.countersign.core.json.Json;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.joinrule.JoinRuleService;
import dev.countersign.ejb.fleet.joinrule.JoinRuleSpec;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;

/** A platform that signs tokens for the subject {@code shop:billing}. Its rules hold its key, so nothing is fetched. */
public final class TestPlatform {
    private static final String ISSUER = "https://issuer.example";
    private static final ECKey KEY = generate();

    private TestPlatform() {}

    /** Joins a replica to a node by a rule of the node's name, and returns the replica's id. */
    public static String joinReplica(TestSite site, String node) {
        putRule(site, node, "shop:billing");
        return new TestReplica().join(site, node, token(site.clock(), Map.of())).id();
    }

    static void putRule(TestSite site, String name, String subject) {
        Map<String, Object> rule = Map.of(
                "issuer",
                ISSUER,
                "audience",
                "countersign",
                "jwks",
                new JWKSet(KEY).toJSONObject(),
                "claims",
                Map.of("sub", subject),
                "node",
                name,
                "lifetime",
                "1m");
        site.get(JoinRuleService.class).put(ADMIN, name, Json.STRICT.read(Json.LENIENT.text(rule), JoinRuleSpec.class));
    }

    /** A new token that lasts ten minutes, with these claims added or replaced. */
    static String token(Clock clock, Map<String, ?> more) {
        long expires = clock.instant().getEpochSecond() + 600;
        Map<String, Object> claims = new HashMap<>(Map.of(
                "iss", ISSUER, "aud", "countersign", "sub", "shop:billing", "jti", unique("id"), "exp", expires));
        claims.putAll(more);
        JWSObject token = new JWSObject(
                new JWSHeader.Builder(JWSAlgorithm.ES256).keyID("one").build(), new Payload(claims));
        try {
            token.sign(new ECDSASigner(KEY));
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
        return token.serialize();
    }

    private static ECKey generate() {
        try {
            return new ECKeyGenerator(Curve.P_256).keyID("one").generate();
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
    }
}
