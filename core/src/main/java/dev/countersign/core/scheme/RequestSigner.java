package dev.countersign.core.scheme;

import dev.countersign.core.ProblemException;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.CheckFailedException;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.RequestHeaders;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.secret.Secret;
import java.net.URI;
import java.time.Clock;
import java.util.List;
import java.util.Map;

/** Signs requests in one scheme, each with the present time and a fresh nonce. Thread-safe. */
public final class RequestSigner {
    private final SchemeName scheme;
    private final SignerKeys keys;
    private final Clock clock;

    private RequestSigner(SchemeName scheme, SignerKeys keys, Clock clock) {
        this.scheme = scheme;
        this.keys = keys;
        this.clock = clock;
    }

    /** For a scheme chosen at run time. Given both a key and a secret, {@code rfc9421} takes the key. */
    public static RequestSigner of(SchemeName scheme, SignerKeys keys) {
        if (scheme == SchemeName.ED25519_HEADERS && keys.workloadToken() != null) {
            throw ProblemException.invalid(
                    "scheme", "A replica's key is not pinned, so it cannot sign ed25519-headers. Use rfc9421.");
        }
        return new RequestSigner(scheme, keys, Clock.systemUTC());
    }

    public static RequestSigner rfc9421(String node, SigningKey key) {
        return of(SchemeName.RFC9421, new SignerKeys(node, key, null));
    }

    public static RequestSigner rfc9421(String node, Secret secret) {
        return of(SchemeName.RFC9421, new SignerKeys(node, null, secret));
    }

    public static RequestSigner hmacHeaders(String node, Secret secret) {
        return of(SchemeName.HMAC_HEADERS, new SignerKeys(node, null, secret));
    }

    public static RequestSigner ed25519Headers(SigningKey key) {
        return of(SchemeName.ED25519_HEADERS, new SignerKeys(null, key, null));
    }

    public static RequestSigner envelope(Secret secret) {
        return of(SchemeName.ENVELOPE, new SignerKeys(null, null, secret));
    }

    public static RequestSigner joinToken(String node, Secret secret) {
        return of(SchemeName.JOIN_TOKEN, new SignerKeys(node, null, secret));
    }

    public RequestSigner withClock(Clock next) {
        return new RequestSigner(scheme, keys, next);
    }

    /** For a request that has no {@code Content-Type}. */
    public SignedParts sign(String method, URI address, byte[] body) {
        return sign(method, address, Map.of(), body);
    }

    /** Of the request's headers, {@code rfc9421} covers {@code Content-Type} and any method override. */
    public SignedParts sign(String method, URI address, Map<String, List<String>> headers, byte[] body) {
        return sign(SignedRequest.of(method, address)
                .withHeaders(RequestHeaders.of(headers))
                .withBody(body));
    }

    /** The body may be {@link RequestBody.Hashed}, except in {@code envelope}. The result then has the headers and an empty body. */
    public SignedParts sign(SignedRequest request) {
        try {
            return Scheme.named(scheme).sign(request, keys, clock.instant());
        } catch (CheckFailedException e) {
            throw ProblemException.invalid("request", "Cannot sign this in " + scheme.label() + ". " + e.detail());
        }
    }

    /** The request as it arrives after signing. */
    public SignedRequest signed(SignedRequest request) {
        return sign(request).applyTo(request);
    }
}
