package dev.countersign.core.scheme;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Names;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.CheckFailedException;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.SignedRequest;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** {@code hmac-headers}: four headers, and an HMAC over client, time, method, target and request id. */
final class HmacHeaders implements Scheme {
    static final Scheme SCHEME = new HmacHeaders();

    private static final String CLIENT = "x-client-id";
    private static final String TIMESTAMP = "x-timestamp";
    private static final String REQUEST_ID = "x-request-id";
    private static final String SIGNATURE = "x-signature";
    // Proxies add request ids of their own, so that header alone is no sign of this scheme.
    private static final List<String> SIGNS = List.of(CLIENT, TIMESTAMP, SIGNATURE);

    private HmacHeaders() {}

    @Override
    public List<ParsedCredentials> read(SignedRequest request) {
        if (!CredentialValues.hasAny(request, SIGNS)) {
            return List.of();
        }
        Claim.Signer signer = null;
        try {
            String client = CredentialValues.header(request, CLIENT);
            signer = new Claim.Signer.ById(client);
            String timestamp = CredentialValues.header(request, TIMESTAMP);
            String requestId = CredentialValues.header(request, REQUEST_ID);
            String signature = CredentialValues.header(request, SIGNATURE);
            CredentialValues.limited("The client id", client, Names.MAX_NODE_ID);
            if (CredentialValues.limited("The request id", requestId, CredentialValues.MAX_NONCE)
                            .indexOf(':')
                    >= 0) {
                throw CheckFailedException.malformed(
                        "The request id holds a colon, so the end of a target could be moved into it.");
            }
            return List.of(new Claim(
                    SchemeName.HMAC_HEADERS,
                    signer,
                    Claim.Algorithm.HMAC_SHA256,
                    CredentialValues.millis(timestamp),
                    Claim.NEVER,
                    requestId.getBytes(UTF_8),
                    CredentialValues.hex("The signature", signature, Hmac.LENGTH),
                    signed -> text(signed, client, timestamp, requestId),
                    Claim.BodyCover.NOTHING_MORE));
        } catch (CheckFailedException e) {
            return List.of(ParsedCredentials.Unusable.of(SchemeName.HMAC_HEADERS, e, signer));
        }
    }

    @Override
    public SignedParts sign(SignedRequest request, SignerKeys keys, Instant now) {
        String client = keys.requireNode();
        String timestamp = Long.toString(now.toEpochMilli());
        String requestId = UUID.randomUUID().toString();
        byte[] signature = Hmac.of(keys.requireSecret(), text(request, client, timestamp, requestId));
        return new SignedParts(
                Map.of(
                        "X-Client-Id", client,
                        "X-Timestamp", timestamp,
                        "X-Request-ID", requestId,
                        "X-Signature", HexFormat.of().formatHex(signature)),
                CredentialValues.bodyToSend(request));
    }

    @Override
    public String timeUnit() {
        return "milliseconds";
    }

    /** The format has texts for 401 only. */
    @Override
    public Optional<ErrorBody> errorBody(Reason reason, String publicText) {
        String text = switch (reason) {
            case MISSING_CREDENTIALS -> "Missing auth headers";
            case UNKNOWN_NODE, REVOKED, SUSPENDED, NOT_ALLOWLISTED -> "Unknown client";
            case STALE_TIMESTAMP, FUTURE_TIMESTAMP -> "Stale timestamp";
            case REPLAY -> "Replay detected";
            default -> "Buffer Doesn't match";
        };
        return reason.status() == 401
                ? Optional.of(new ErrorBody("text/plain;charset=UTF-8", text.getBytes(UTF_8)))
                : Optional.empty();
    }

    private static byte[] text(SignedRequest request, String client, String timestamp, String requestId) {
        return (client + ':' + timestamp + ':' + request.method() + ':' + request.target() + ':' + requestId)
                .getBytes(UTF_8);
    }
}
