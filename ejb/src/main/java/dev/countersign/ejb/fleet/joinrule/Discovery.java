package dev.countersign.ejb.fleet.joinrule;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.nimbusds.jose.jwk.JWKSet;
import dev.countersign.client.http.CaTrust;
import dev.countersign.client.http.HttpCaller;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.joinrule.RuleChecks;
import dev.countersign.core.json.Json;
import dev.countersign.core.secret.Secret;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.security.GeneralSecurityException;
import java.text.ParseException;
import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Fetches an issuer's keys by OpenID Connect Discovery. It follows no redirect, and never shows what an address answered. */
final class Discovery {
    static final int MAX_BYTES = 256 << 10;
    private static final Duration TIMEOUT = Duration.ofSeconds(4);
    private static final String KUBERNETES_KEYS = "/openid/v1/jwks";

    private record Document(
            @Nullable String issuer,
            @JsonProperty("jwks_uri") @Nullable String jwksUri) {}

    private final String issuer;
    private final URI address;
    private final HttpCaller http;

    Discovery(JoinRule rule) {
        issuer = rule.issuer();
        address = RuleChecks.discoveryUrl(rule);
        HttpClient.Builder client =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT);
        Optional.ofNullable(rule.ca()).map(Discovery::trusting).ifPresent(client::sslContext);
        http = new HttpCaller(client.build(), "as the rule's ca", MAX_BYTES, "over 256 KiB");
    }

    static SSLContext trusting(String pem) {
        if (pem.contains("PRIVATE KEY") || pem.length() > MAX_BYTES) {
            throw ProblemException.invalid("ca", "Give certificates only, with no private key, and at most 256 KiB.");
        }
        try {
            return CaTrust.trusting(pem.getBytes(UTF_8));
        } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
            throw ProblemException.invalid("ca", "Give the certificates of the issuer's CA as PEM.");
        }
    }

    /** The scheme, host and port, in one spelling. */
    static String origin(URI uri) {
        String scheme = uri.getScheme().toLowerCase(Locale.ROOT);
        int usual = scheme.equals("https") ? 443 : 80;
        return scheme + "://" + uri.getHost().toLowerCase(Locale.ROOT) + ":"
                + (uri.getPort() < 0 ? usual : uri.getPort());
    }

    /** The bearer token goes only to the origin of the discovery document. */
    JWKSet fetch(@Nullable Secret bearer) {
        URI keys = keysAddress(get(address, bearer));
        // An API server advertises its keys under its own IP address, and serves them at each of its addresses.
        if (KUBERNETES_KEYS.equals(keys.getRawPath()) && bearer != null) {
            keys = address.resolve(KUBERNETES_KEYS);
        }
        boolean sameOrigin = origin(keys).equals(origin(address));
        if (!sameOrigin && !"https".equals(keys.getScheme())) {
            throw ProblemException.unavailable(address + " names a jwks_uri that is not https.");
        }
        try {
            return JWKSet.parse(new String(get(keys, sameOrigin ? bearer : null), UTF_8))
                    .toPublicJWKSet();
        } catch (ParseException | IllegalArgumentException | NullPointerException e) {
            throw ProblemException.unavailable("The jwks_uri of " + address + " did not answer with a JWK Set.");
        }
    }

    private URI keysAddress(byte[] json) {
        Document document;
        try {
            document = Json.LENIENT.read(json, Document.class);
        } catch (ProblemException e) {
            throw ProblemException.unavailable(address + " did not answer with a discovery document.");
        }
        if (!issuer.equals(document.issuer())) {
            throw ProblemException.unavailable(address + " is the document of the issuer '"
                    + Text.escape(Objects.toString(document.issuer(), ""), 256) + "', but the rule names " + issuer
                    + ".");
        }
        return Optional.ofNullable(document.jwksUri())
                .flatMap(RuleChecks::parse)
                .orElseThrow(() -> ProblemException.unavailable(address + " names no valid jwks_uri."));
    }

    private byte[] get(URI uri, @Nullable Secret bearer) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(uri).header("Accept", "application/json, application/jwk-set+json");
        if (bearer != null) {
            request.header("Authorization", "Bearer " + new String(bearer.exposeBytes(), UTF_8));
        }
        HttpCaller.Reply reply = http.send(request.build(), TIMEOUT);
        if (reply.status() != 200) {
            String advice = bearer == null ? " It may need a bearer token." : " It refused the bearer token.";
            throw ProblemException.unavailable(uri + " answered " + reply.status() + "."
                    + (reply.status() == 401 || reply.status() == 403 ? advice : ""));
        }
        return reply.body();
    }
}
