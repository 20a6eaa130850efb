package dev.countersign.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.core.json.Json;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** An issuer of platform tokens, with a join rule for it and a node, both of one name. */
public record JoiningPlatform(Api api, String name, KeyPair keys, String fingerprint) {
    private static final String ISSUER = "https://platform.example";
    private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();

    /** {@code nodeFields} are those of the node, such as its keyring. */
    public static JoiningPlatform register(Api api, String lifetime, Map<String, ?> nodeFields)
            throws GeneralSecurityException {
        String name = Api.unique("workload");
        KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
        generator.initialize(2048);
        KeyPair keys = generator.generateKeyPair();
        byte[] modulus = ((RSAPublicKey) keys.getPublic()).getModulus().toByteArray();
        Map<String, String> jwk = Map.of(
                "kty",
                "RSA",
                "kid",
                "one",
                "e",
                "AQAB",
                "n",
                BASE64.encodeToString(Arrays.copyOfRange(modulus, 1, modulus.length)));
        api.admin("PUT", "nodes/" + name, nodeFields).ok();
        api.admin("PUT", "allowlist/" + name).ok();
        api.admin(
                        "PUT",
                        "join-rules/" + name,
                        Map.of(
                                "issuer",
                                ISSUER,
                                "audience",
                                "countersign",
                                "jwks",
                                Map.of("keys", List.of(jwk)),
                                "claims",
                                Map.of("sub", name),
                                "node",
                                name,
                                "lifetime",
                                lifetime))
                .ok();
        return new JoiningPlatform(
                api,
                name,
                keys,
                api.admin("GET", "site").ok().json().get("fingerprint").asText());
    }

    /** A new token that the rule accepts. */
    public String token(Duration lifetime) {
        long now = Instant.now().getEpochSecond();
        String signed = part(Map.of("alg", "RS256", "kid", "one")) + "."
                + part(Map.of(
                        "iss",
                        ISSUER,
                        "aud",
                        "countersign",
                        "sub",
                        name,
                        "jti",
                        UUID.randomUUID(),
                        "iat",
                        now,
                        "exp",
                        now + lifetime.toSeconds()));
        try {
            Signature signature = Signature.getInstance("SHA256withRSA");
            signature.initSign(keys.getPrivate());
            signature.update(signed.getBytes(UTF_8));
            return signed + "." + BASE64.encodeToString(signature.sign());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The node's live replicas. */
    public JsonNode replicas() {
        return api.admin("GET", "nodes/" + name + "/replicas").ok().json().get("items");
    }

    private static String part(Object json) {
        return BASE64.encodeToString(Json.LENIENT.bytes(json));
    }
}
