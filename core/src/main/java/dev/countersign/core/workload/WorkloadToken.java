package dev.countersign.core.workload;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.countersign.core.Digests;
import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.joinrule.MatchedClaims;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.reason.CheckFailedException;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.seal.SiteKey;
import dev.countersign.core.seal.SiteKeys;
import java.time.Instant;
import java.util.Base64;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A site's short-lived statement that a replica's key speaks for a node. It is written as a JWT (RFC 7519), signed with
 * ES256. It is no secret, since it is of no use without the private key.
 *
 * @param rule the join rule that admitted the replica
 * @param matched what the platform's token proved to that rule
 * @param expires in whole seconds
 */
public record WorkloadToken(
        String site, String node, NodeKey key, String rule, MatchedClaims matched, Instant expires) {
    public static final String HEADER = "Workload-Identity-Token";
    /** The header's name as a signature covers it. */
    public static final String COMPONENT = "workload-identity-token";

    private static final int MAX_LENGTH = 16 << 10;
    private static final int ID_LENGTH = 24;
    private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();
    /** Every token has these very bytes as its header, so a token cannot choose its algorithm or its type. */
    private static final String START =
            BASE64.encodeToString("{\"alg\":\"ES256\",\"typ\":\"wit+jwt\"}".getBytes(US_ASCII)) + ".";

    private record Payload(String iss, String sub, long exp, Confirmation cnf, String rule, MatchedClaims matched) {}

    /** RFC 7800, section 3.2. */
    private record Confirmation(Jwk jwk) {}

    /** RFC 8037, section 2. */
    private record Jwk(String kty, String crv, String alg, String x) {}

    public WorkloadToken {
        Stream.of(site, node, key, rule, matched, expires).forEach(Objects::requireNonNull);
    }

    /** The id of the replica that has this key: the start of the key's SHA-256, as hex. */
    public static String replicaId(NodeKey key) {
        return Digests.sha256Hex(key.bytes()).substring(0, ID_LENGTH);
    }

    public String replica() {
        return replicaId(key);
    }

    /** The token's text. */
    public String sign(SiteKeys keys) {
        Jwk jwk = new Jwk("OKP", "Ed25519", "EdDSA", BASE64.encodeToString(key.bytes()));
        Payload payload = new Payload(site, node, expires.getEpochSecond(), new Confirmation(jwk), rule, matched);
        String signed = START + BASE64.encodeToString(Json.LENIENT.bytes(payload));
        return signed + "." + BASE64.encodeToString(keys.signJws(signed));
    }

    /**
     * Reads a token and checks its signature, and nothing else.
     *
     * @param sites gives the key of a trusted site, and null for any other
     * @throws CheckFailedException if the text is no token of such a site
     */
    public static WorkloadToken verify(String text, Function<String, @Nullable SiteKey> sites) {
        int dot = text.indexOf('.', START.length());
        if (text.length() > MAX_LENGTH || !text.startsWith(START) || dot < 0) {
            throw malformed();
        }
        Payload payload;
        byte[] signature;
        try {
            payload = Json.LENIENT.read(
                    Base64.getUrlDecoder().decode(text.substring(START.length(), dot)), Payload.class);
            signature = Base64.getUrlDecoder().decode(text.substring(dot + 1));
            Names.nodeId("iss", payload.iss());
        } catch (IllegalArgumentException | ProblemException e) {
            throw malformed();
        }
        SiteKey siteKey = sites.apply(payload.iss());
        if (siteKey == null) {
            throw new CheckFailedException(
                    Reason.BAD_SIGNATURE,
                    "The workload token names the site " + Text.quote(payload.iss()) + ", which is not trusted here.");
        }
        if (!siteKey.verifiesJws(text.substring(0, dot), signature)) {
            throw new CheckFailedException(
                    Reason.BAD_SIGNATURE, "The workload token is not signed by the site that it names.");
        }
        NodeKey key =
                NodeKey.of(Base64.getUrlDecoder().decode(payload.cnf().jwk().x()));
        return new WorkloadToken(
                payload.iss(),
                payload.sub(),
                key,
                payload.rule(),
                payload.matched(),
                Instant.ofEpochSecond(payload.exp()));
    }

    private static CheckFailedException malformed() {
        return CheckFailedException.malformed("The header " + HEADER
                + " holds no workload token. Send the token that the site issued, and not the platform's.");
    }
}
