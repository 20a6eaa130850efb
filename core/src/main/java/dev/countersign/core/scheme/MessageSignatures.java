package dev.countersign.core.scheme;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.countersign.core.Digests;
import dev.countersign.core.Names;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.CheckFailedException;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.structured.FieldItem;
import dev.countersign.core.scheme.structured.FieldWriter;
import dev.countersign.core.workload.WorkloadToken;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code rfc9421}: each member of {@code Signature-Input} is a claim, signed by that member of {@code Signature}. */
final class MessageSignatures implements Scheme {
    public static final Scheme SCHEME = new MessageSignatures();
    static final int MAX_SIGNATURES = 8;

    private static final String INPUT = "signature-input";
    private static final String SIGNATURE = "signature";
    private static final String LABEL = "sig1";
    private static final int NONCE_LENGTH = 16;

    private MessageSignatures() {}

    @Override
    public List<ParsedCredentials> read(SignedRequest request) {
        if (request.headers().all(INPUT).isEmpty()) {
            return isDraftCavage(request)
                    ? List.of(ParsedCredentials.Unusable.of(SchemeName.RFC9421, draftCavage(), null))
                    : List.of();
        }
        try {
            Map<String, FieldItem> inputs = SignatureComponents.dictionary(request, INPUT);
            Map<String, FieldItem> signatures = SignatureComponents.dictionary(request, SIGNATURE);
            if (inputs.size() > MAX_SIGNATURES) {
                throw CheckFailedException.malformed("The request has more than " + MAX_SIGNATURES + " signatures.");
            }
            List<ParsedCredentials> credentials = new ArrayList<>(inputs.size());
            inputs.forEach((label, input) -> credentials.add(read(request, input, signatures.get(label))));
            return credentials;
        } catch (CheckFailedException e) {
            return List.of(ParsedCredentials.Unusable.of(SchemeName.RFC9421, e, null));
        }
    }

    /** The draft that came before RFC 9421 puts its parameters in {@code Signature} or {@code Authorization}. */
    private static boolean isDraftCavage(SignedRequest request) {
        return request.headers().all(SIGNATURE).stream().anyMatch(value -> value.contains("keyId="))
                || request.headers().all("authorization").stream()
                        .anyMatch(value -> value.startsWith("Signature ") && value.contains("keyId="));
    }

    private static CheckFailedException draftCavage() {
        return new CheckFailedException(
                Reason.MISSING_CREDENTIALS,
                "The request is signed in the format of draft-cavage-http-signatures, which RFC 9421 replaced."
                        + " Use a library or a mode that sends Signature-Input.");
    }

    private static ParsedCredentials read(SignedRequest request, FieldItem input, @Nullable FieldItem signature) {
        Claim.Signer signer = null;
        try {
            String node = parameter(input, "keyid", String.class);
            if (node == null) {
                throw CheckFailedException.malformed("The signature has no keyid. Set it to the node's id.");
            }
            signer = new Claim.Signer.ById(node);
            CredentialValues.limited("The keyid", node, Names.MAX_NODE_ID);
            if (signature == null || !(signature.value() instanceof byte[] signatureBytes)) {
                throw CheckFailedException.malformed("The header signature has no bytes under the input's label.");
            }
            byte[] base = SignatureBase.of(request, input);
            Long created = parameter(input, "created", Long.class);
            Long expires = parameter(input, "expires", Long.class);
            String nonce = parameter(input, "nonce", String.class);
            parameter(input, "tag", String.class);
            if (nonce == null || nonce.isEmpty()) {
                throw new CheckFailedException(
                        Reason.WEAK_COVERAGE,
                        "The signature has no nonce, which most libraries leave out by default."
                                + " Set the parameter nonce to a new random value for each request.");
            }
            if (created == null) {
                throw new CheckFailedException(
                        Reason.WEAK_COVERAGE,
                        "The signature has no parameter created. Set it to the time in Unix seconds.");
            }
            return new Claim(
                    SchemeName.RFC9421,
                    signer,
                    algorithm(parameter(input, "alg", String.class)),
                    created * 1000,
                    expires == null ? Claim.NEVER : expires * 1000,
                    CredentialValues.limited("The nonce", nonce, CredentialValues.MAX_NONCE)
                            .getBytes(US_ASCII),
                    signatureBytes,
                    signed -> signed.equals(request) ? base : SignatureBase.of(signed, input),
                    SignatureCoverage.require(request, SignatureBase.components(input)),
                    header -> SignatureCoverage.coversWhole(SignatureBase.components(input), header));
        } catch (CheckFailedException e) {
            return ParsedCredentials.Unusable.of(SchemeName.RFC9421, e, signer);
        }
    }

    private static <T> @Nullable T parameter(FieldItem input, String name, Class<T> type) {
        Object value = input.parameters().get(name);
        if (value != null && !type.isInstance(value)) {
            throw CheckFailedException.malformed(
                    "The parameter " + name + " must be " + (type == Long.class ? "a whole number." : "in quotes."));
        }
        return type.cast(value);
    }

    private static Claim.Algorithm algorithm(@Nullable String name) {
        if (name == null) {
            return Claim.Algorithm.UNSTATED;
        }
        return switch (name) {
            case "ed25519" -> Claim.Algorithm.ED25519;
            case "hmac-sha256" -> Claim.Algorithm.HMAC_SHA256;
            default -> Claim.Algorithm.OTHER;
        };
    }

    @Override
    public SignedParts sign(SignedRequest request, SignerKeys keys, Instant now) {
        String digest = request.body().length() == 0 ? null : ContentDigest.ofSha256(CredentialValues.sha256(request));
        Map<String, String> headers = new HashMap<>();
        SignedRequest digested = request;
        if (digest != null) {
            headers.put("Content-Digest", digest);
            digested = request.withHeader(ContentDigest.HEADER, digest);
        }
        SigningKey key = keys.key();
        List<FieldItem> components = new ArrayList<>(SignatureCoverage.toSign(request, digest != null));
        if (key != null && keys.workloadToken() != null) {
            headers.put(WorkloadToken.HEADER, keys.workloadToken());
            digested = digested.withHeader(WorkloadToken.COMPONENT, keys.workloadToken());
            components.add(FieldItem.of(WorkloadToken.COMPONENT));
        }
        Map<String, Object> parameters = new LinkedHashMap<>();
        parameters.put("created", now.getEpochSecond());
        parameters.put("keyid", keys.requireNode());
        parameters.put("alg", key == null ? "hmac-sha256" : "ed25519");
        parameters.put("nonce", Base64.getUrlEncoder().withoutPadding().encodeToString(Digests.random(NONCE_LENGTH)));
        if (!US_ASCII.newEncoder().canEncode(keys.requireNode())) {
            throw CheckFailedException.malformed("A keyid can hold only ASCII.");
        }
        FieldItem input = new FieldItem(new FieldItem.InnerList(components), parameters);
        byte[] base = SignatureBase.of(digested, input);
        byte[] signature = key == null ? Hmac.of(keys.requireSecret(), base) : key.sign(base);
        headers.put("Signature-Input", FieldWriter.dictionary(Map.of(LABEL, input)));
        headers.put("Signature", FieldWriter.dictionary(Map.of(LABEL, FieldItem.of(signature))));
        return new SignedParts(headers, CredentialValues.bodyToSend(request));
    }
}
