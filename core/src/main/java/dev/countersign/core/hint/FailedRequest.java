package dev.countersign.core.hint;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.reason.CheckFailedException;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.Claim;
import dev.countersign.core.scheme.Hmac;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.VerificationFailure;
import dev.countersign.core.verify.VerifyingKeys;
import dev.countersign.core.workload.WorkloadToken;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A failed request, with the data needed to retry its verification under each likely mistake. */
public final class FailedRequest {
    /** A request with a larger body gets no hint. It is a policy's default limit. */
    static final int MAX_BODY = 1 << 20;

    private static final Set<Reason> EXPLICABLE =
            Set.of(Reason.STALE_TIMESTAMP, Reason.FUTURE_TIMESTAMP, Reason.BAD_SIGNATURE, Reason.BODY_MISMATCH);
    private static final int LARGE_BODY = 64 << 10;
    private static final int HEAD_ALLOWANCE = 16 << 10;

    private final SignedRequest request;
    private final Reason reason;
    private final Claim claim;
    private final Policy policy;
    private final TrustSnapshot trust;
    private final long arrived;

    private FailedRequest(
            SignedRequest request, Reason reason, Claim claim, Policy policy, TrustSnapshot trust, long arrived) {
        this.request = request;
        this.reason = reason;
        this.claim = claim;
        this.policy = policy;
        this.trust = trust;
        this.arrived = arrived;
    }

    /** Empty for a failure that no hint could explain. */
    public static Optional<FailedRequest> of(
            SignedRequest request, VerificationFailure failure, Policy policy, TrustSnapshot trust, long arrived) {
        Claim claim = failure.claim();
        if (claim == null
                || !EXPLICABLE.contains(failure.reason())
                || request.body().length() > MAX_BODY) {
            return Optional.empty();
        }
        return Optional.of(new FailedRequest(request, failure.reason(), claim, policy, trust, arrived));
    }

    /** Roughly the heap that this holds on to: the head, the body and an envelope's payload. */
    long weight() {
        return HEAD_ALLOWANCE + 2 * Math.max(0, request.body().length());
    }

    boolean isLarge() {
        return request.body().length() > LARGE_BODY;
    }

    Optional<Diagnosis> diagnose() {
        VerifyingKeys keys = VerifyingKeys.of(claim, policy, trust);
        if (keys == null) {
            return Optional.empty();
        }
        WorkloadToken token = workloadToken();
        if (token != null) {
            keys = new VerifyingKeys(keys.signer(), token.key(), null);
            if (token.expires().toEpochMilli() <= arrived
                    && keys.match(claim.signedText().apply(request), claim.signature()) != null) {
                return Optional.of(new Diagnosis(
                        Hint.TOKEN_EXPIRED,
                        "The replica has not renewed its workload token, or a clock is wrong. Keep its agent or proxy"
                                + " running, and look in that log and at the join rule's refusals."));
            }
        }
        return switch (reason) {
            case BAD_SIGNATURE -> signature(keys);
            case BODY_MISMATCH -> digest();
            default -> time(keys);
        };
    }

    /** The token that the signature covers, if a trusted site made it for the claimed node. */
    private @Nullable WorkloadToken workloadToken() {
        try {
            String text = String.join(",", request.headers().all(WorkloadToken.COMPONENT));
            WorkloadToken token = claim.coversHeader().test(WorkloadToken.COMPONENT)
                    ? WorkloadToken.verify(text, trust.workloads().sites()::get)
                    : null;
            return token != null && claim.signer().equals(new Claim.Signer.ById(token.node())) ? token : null;
        } catch (CheckFailedException unusable) {
            return null;
        }
    }

    private Optional<Diagnosis> signature(VerifyingKeys keys) {
        byte[] text = claim.signedText().apply(request);
        Predicate<SigningVariation<Secret>> signedIt = other -> Hmac.verifies(other.value(), text, claim.signature());
        Keyring own = keys.keyring();
        boolean hmac = claim.algorithm().allows(Claim.Algorithm.HMAC_SHA256);
        return first(own == null ? List.of() : SecretMistakes.spellings(own), signedIt)
                .or(() -> first(RequestMistakes.of(request, policy), other -> verifies(keys, other.value(), text)))
                .or(() -> first(
                        payloads(), other -> keys.match(withPayload(text, other.value()), claim.signature()) != null))
                .or(() -> first(hmac ? SecretMistakes.otherKeyrings(own, trust, text.length) : List.of(), signedIt));
    }

    private boolean verifies(VerifyingKeys keys, SignedRequest variation, byte[] textAsSent) {
        try {
            byte[] text = claim.signedText().apply(variation);
            return !Arrays.equals(text, textAsSent) && keys.match(text, claim.signature()) != null;
        } catch (CheckFailedException unsignable) {
            return false;
        }
    }

    private List<SigningVariation<byte[]>> payloads() {
        return claim.body() instanceof Claim.BodyCover.Payload payload ? BodyMistakes.of(payload.bytes()) : List.of();
    }

    /** An envelope's signed text ends in its payload. */
    private byte[] withPayload(byte[] text, byte[] other) {
        int head = text.length - ((Claim.BodyCover.Payload) claim.body()).bytes().length;
        return ByteBuffer.allocate(head + other.length)
                .put(text, 0, head)
                .put(other)
                .array();
    }

    private Optional<Diagnosis> digest() {
        if (claim.body() instanceof Claim.BodyCover.Digest digest && request.body() instanceof RequestBody.Bytes body) {
            return first(
                    BodyMistakes.of(body.bytes()), other -> digest.matches().test(RequestBody.of(other.value())));
        }
        return Optional.empty();
    }

    /** The time is checked before the signature, so check that here, or a forgery could blame a node's clock. */
    private Optional<Diagnosis> time(VerifyingKeys keys) {
        if (keys.match(claim.signedText().apply(request), claim.signature()) == null) {
            return signature(keys).flatMap(alsoWrong -> TimeMistakes.of(claim, policy, arrived));
        }
        return TimeMistakes.of(claim, policy, arrived);
    }

    private static <T> Optional<Diagnosis> first(
            List<SigningVariation<T>> variations, Predicate<SigningVariation<T>> fits) {
        return variations.stream().filter(fits).findFirst().map(SigningVariation::diagnosis);
    }
}
