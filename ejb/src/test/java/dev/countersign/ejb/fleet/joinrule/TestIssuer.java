package dev.countersign.ejb.fleet.joinrule;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.countersign.core.json.Json;
import dev.countersign.ejb.security.directory.TestCertificates;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** An OIDC issuer on loopback, with a private CA. */
public final class TestIssuer implements AutoCloseable {
    static final String DOCUMENT = "/.well-known/openid-configuration";

    /** The path and the {@code Authorization} of each request. */
    final List<String> requests = new CopyOnWriteArrayList<>();
    /** By path. An answer that is an address is sent as a redirect. */
    final Map<String, String> answers = new ConcurrentHashMap<>();

    final RSAKey key = new RSAKeyGenerator(2048).keyID("one").generate();
    public final String url;
    public final String ca;
    private final HttpsServer server;

    public TestIssuer(Path folder) throws Exception {
        TestCertificates certificates = TestCertificates.create(folder, "127.0.0.1");
        ca = Files.readString(certificates.ca());
        server = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(certificates.server()));
        server.createContext("/", this::answer);
        server.start();
        url = "https://127.0.0.1:" + server.getAddress().getPort();
        reset();
    }

    void reset() {
        requests.clear();
        publish(url + "/keys");
        answers.put("/keys", new JWKSet(key).toString());
    }

    void publish(String keysUrl) {
        answers.put(DOCUMENT, Json.LENIENT.text(Map.of("issuer", url, "jwks_uri", keysUrl)));
    }

    /** A valid token's claims, and then these. An empty text removes a claim. */
    Map<String, Object> claims(Clock clock, Map<String, ?> more) {
        long now = clock.instant().getEpochSecond();
        Map<String, Object> claims =
                new HashMap<>(Map.of("iss", url, "aud", "countersign", "sub", "billing", "nbf", now, "exp", now + 600));
        claims.putAll(more);
        claims.values().removeIf(""::equals);
        return claims;
    }

    public String token(Clock clock, Map<String, ?> more) throws JOSEException {
        return sign(new JWSHeader.Builder(JWSAlgorithm.RS256).keyID("one"), claims(clock, more), new RSASSASigner(key));
    }

    static String sign(JWSHeader.Builder header, Map<String, Object> claims, JWSSigner signer) throws JOSEException {
        JWSObject token = new JWSObject(header.build(), new Payload(claims));
        token.sign(signer);
        return token.serialize();
    }

    /** A rule for its valid tokens, with these members added or replaced. An empty map removes a member. */
    JoinRuleSpec rule(String node, Map<String, ?> more) {
        Map<String, Object> rule = new HashMap<>(Map.of(
                "issuer", url, "audience", "countersign", "ca", ca, "claims", Map.of("sub", "billing"), "node", node));
        rule.putAll(more);
        rule.values().removeIf(Map.of()::equals);
        return Json.STRICT.read(Json.LENIENT.text(rule), JoinRuleSpec.class);
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            String path = exchange.getRequestURI().getPath();
            requests.add(path + " " + exchange.getRequestHeaders().getFirst("Authorization"));
            String body = answers.getOrDefault(path, "");
            exchange.getResponseHeaders().add("Location", body.startsWith("https:") ? body : "/");
            exchange.sendResponseHeaders(body.startsWith("https:") ? 302 : 200, 0);
            exchange.getResponseBody().write(body.getBytes(UTF_8));
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
