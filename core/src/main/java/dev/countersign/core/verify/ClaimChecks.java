package dev.countersign.core.verify;

import dev.countersign.core.Text;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.CheckFailedException;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.Claim;
import dev.countersign.core.scheme.MethodOverrides;
import dev.countersign.core.scheme.ParsedCredentials;
import dev.countersign.core.trust.NodeTrust;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.workload.WorkloadToken;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Checks one signature, in this order: time, known signer, signature, body, revocation, allowlist, callers.
 *
 * @param joining see {@link Verifier#forJoining}
 */
record ClaimChecks(
        SignedRequest request,
        Policy policy,
        TrustSnapshot trust,
        long now,
        boolean joining,
        HeaderCheckResults earlier,
        WorkloadTokenCache tokens) {
    SignatureCheck check(ParsedCredentials credentials) {
        if (credentials instanceof ParsedCredentials.Unusable unusable) {
            String node = VerifyingKeys.claimedNode(unusable.signer(), trust);
            return new SignatureCheck.Bad(new VerificationFailure(
                    unusable.reason(), policy.name(), unusable.scheme(), node, unusable.detail(), null));
        }
        Claim claim = (Claim) credentials;
        SignatureCheck.Bad untimely = earlier.isClaimed(claim) ? null : time(claim);
        if (untimely != null) {
            return untimely;
        }
        if (policy.requireOwnKey() && claim.isBySharedSecret()) {
            // Whether or not it matches: a verifier of this policy is given no secrets to check it with.
            return bad(claim, Reason.OWN_KEY_REQUIRED, "");
        }
        SignatureCheck signer = signer(claim);
        return signer instanceof SignatureCheck.Good good ? callers(good) : signer;
    }

    /**
     * Checks again a failed signature of a request that another signature proves. The result is good if some other
     * policy could accept it now, bad if it could be accepted later, and null if no policy could ever accept it.
     */
    @Nullable
    SignatureCheck checkAsCosigner(SignatureCheck.Bad bad) {
        Claim claim = bad.failure().claim();
        Reason reason = bad.failure().reason();
        boolean usableElsewhere = reason == Reason.FORBIDDEN
                || reason == Reason.OWN_KEY_REQUIRED
                || reason == Reason.WEAK_COVERAGE
                || reason == Reason.STALE_TIMESTAMP
                || reason == Reason.FUTURE_TIMESTAMP;
        if (claim == null || !usableElsewhere || claim.timestamp() < now - retention(claim.scheme())) {
            return null;
        }
        if (!(signer(claim) instanceof SignatureCheck.Good good)) {
            return null;
        }
        return reason == Reason.FUTURE_TIMESTAMP ? bad : good;
    }

    private SignatureCheck.@Nullable Bad time(Claim claim) {
        Duration behind = policy.behind(claim.scheme());
        Duration ahead = policy.ahead(claim.scheme());
        if (claim.timestamp() < now - behind.toMillis()) {
            return bad(claim, Reason.STALE_TIMESTAMP, offset(now - claim.timestamp(), "behind", behind));
        }
        if (claim.timestamp() > now + ahead.toMillis()) {
            return bad(claim, Reason.FUTURE_TIMESTAMP, offset(claim.timestamp() - now, "ahead of", ahead));
        }
        return claim.expires() < now ? bad(claim, Reason.STALE_TIMESTAMP, "The signature has expired.") : null;
    }

    private static String offset(long millis, String side, Duration allowed) {
        return "It is " + millis / 1000 + " s " + side + " the clock, and may be " + allowed.toSeconds() + " s.";
    }

    /** See {@link Verifier#stillAdmits}. */
    boolean stillAdmits(Caller accepted) {
        Caller caller = accepted;
        if (accepted.node() != null) {
            NodeTrust signer = trust.about(accepted.node());
            NodeKey key = accepted.key();
            if (Admission.standing(signer, joining) != null
                    || (key == null ? policy.requireOwnKey() : !stillSpeaksFor(key, signer.node()))) {
                return false;
            }
            String role =
                    signer.node() == null ? Node.DEFAULT_ROLE : signer.node().role();
            caller = new Caller(accepted.scheme(), accepted.node(), role, key, accepted.secret());
        }
        return Admission.callers(policy, caller) == null && Admission.rules(request, policy, caller) == null;
    }

    private boolean stillSpeaksFor(NodeKey key, @Nullable Node node) {
        if (node == null || node.knownKeys().contains(key)) {
            return node != null;
        }
        try {
            WorkloadTokenCache.Entry entry = tokens.read(request, node.id(), trust, now);
            return entry.token().key().equals(key) && entry.refusal(trust, now) == null;
        } catch (CheckFailedException noToken) {
            return false;
        }
    }

    private SignatureCheck signer(Claim claim) {
        VerifyingKeys keys =
                WorkloadTokenCache.isOffered(request, claim) ? VerifyingKeys.of(claim, policy, trust) : null;
        return keys == null || keys.signer() == null ? byRegisteredKeys(claim) : byToken(claim, keys.signer());
    }

    private SignatureCheck byToken(Claim claim, NodeTrust signer) {
        WorkloadTokenCache.Entry entry;
        try {
            if (!claim.coversHeader().test(WorkloadToken.COMPONENT)) {
                throw new CheckFailedException(
                        Reason.WEAK_COVERAGE, "The signature does not cover " + WorkloadToken.COMPONENT + ".");
            }
            entry = tokens.read(request, signer.id(), trust, now);
        } catch (CheckFailedException unusable) {
            // A node with a key of its own may send a header of this name that is meant for someone else.
            SignatureCheck own = byRegisteredKeys(claim);
            return own instanceof SignatureCheck.Bad bad && bad.failure().reason() == Reason.BAD_SIGNATURE
                    ? bad(claim, unusable.reason(), unusable.detail())
                    : own;
        }
        VerifyingKeys keys = new VerifyingKeys(signer, entry.token().key(), null);
        VerifyingKeys.Match match = match(claim, keys);
        if (match == null) {
            return bad(claim, Reason.BAD_SIGNATURE, "It was checked with the key in the workload token.");
        }
        CheckFailedException refusal = entry.refusal(trust, now);
        return refusal == null ? matched(claim, keys, match) : bad(claim, refusal.reason(), refusal.detail());
    }

    private SignatureCheck byRegisteredKeys(Claim claim) {
        VerifyingKeys keys = VerifyingKeys.of(claim, policy, trust);
        if (keys == null) {
            return bad(claim, Reason.UNKNOWN_NODE, "");
        }
        if (keys.key() == null && keys.keyring() == null) {
            return bad(claim, Reason.BAD_SIGNATURE, "The signer has no key or keyring that this signature may use.");
        }
        VerifyingKeys.Match match = match(claim, keys);
        if (match != null) {
            return matched(claim, keys, match);
        }
        // An upload whose headers were accepted may outlast the previous key.
        long since = earlier.isClaimed(claim) ? Math.min(claim.timestamp(), now) : now;
        for (VerifyingKeys other : keys.duringRollover(Instant.ofEpochMilli(since))) {
            match = match(claim, other);
            if (match != null) {
                return matched(claim, other, match);
            }
        }
        return bad(claim, Reason.BAD_SIGNATURE, "");
    }

    private SignatureCheck matched(Claim claim, VerifyingKeys keys, VerifyingKeys.Match match) {
        SecretVersion version = match.version();
        if (version != null && !version.state().verifies()) {
            return bad(claim, Reason.RETIRED_SECRET, "It used version " + version.number() + ".");
        }
        SignatureCheck.Bad bad = body(claim);
        if (bad == null) {
            bad = standing(claim, keys);
        }
        return bad != null ? bad : good(claim, keys, match);
    }

    private VerifyingKeys.@Nullable Match match(Claim claim, VerifyingKeys keys) {
        byte[] text = claim.signedText().apply(request);
        VerifyingKeys.Match match = earlier.match(keys, text, claim.signature());
        if (match != null || !request.mayHideQueryMark() || !request.query().isEmpty()) {
            return match;
        }
        byte[] withMark = claim.signedText().apply(request.withTarget(request.target() + "?"));
        return Arrays.equals(text, withMark) ? null : earlier.match(keys, withMark, claim.signature());
    }

    private SignatureCheck.@Nullable Bad body(Claim claim) {
        Claim.BodyCover cover = claim.body();
        RequestBody body = request.body();
        if (body instanceof RequestBody.Pending) {
            return null;
        }
        if (body instanceof RequestBody.Bytes || body instanceof RequestBody.Hashed) {
            boolean differs = cover instanceof Claim.BodyCover.Digest digest
                    && !digest.matches().test(body);
            return differs ? bad(claim, Reason.BODY_MISMATCH, "") : null;
        }
        if (cover instanceof Claim.BodyCover.Absent) {
            return bad(claim, Reason.BODY_UNVERIFIED, "There may be a body, and the signature covers none.");
        }
        boolean unverified = cover instanceof Claim.BodyCover.Digest && !policy.allowUnverifiedBody();
        return unverified ? bad(claim, Reason.BODY_UNVERIFIED, "") : null;
    }

    private SignatureCheck.@Nullable Bad standing(Claim claim, VerifyingKeys keys) {
        CheckFailedException refusal = keys.signer() == null ? null : Admission.standing(keys.signer(), joining);
        return refusal == null ? null : bad(claim, refusal.reason(), refusal.detail());
    }

    private SignatureCheck callers(SignatureCheck.Good good) {
        String notACaller = Admission.callers(policy, good.caller());
        if (notACaller != null) {
            return forbidden(good, notACaller);
        }
        if (isForAnotherService(good.claim())) {
            return bad(
                    good.claim(), Reason.FORBIDDEN, "It does not answer for " + Text.quote(request.authority()) + ".");
        }
        for (String header : policy.allowMethodOverride() ? List.<String>of() : MethodOverrides.in(request.headers())) {
            if (!good.claim().coversHeader().test(header)) {
                return bad(
                        good.claim(),
                        Reason.WEAK_COVERAGE,
                        "The signature does not cover " + header
                                + ", which can change the request's method. Cover it, leave it out, or set the policy's allowMethodOverride.");
            }
        }
        String refusal = Admission.rules(request, policy, good.caller());
        return refusal == null ? good : forbidden(good, refusal);
    }

    /** A replay of a request for another service does not count as a call of its signer. */
    private SignatureCheck.Bad forbidden(SignatureCheck.Good good, String detail) {
        return new SignatureCheck.Bad(failure(good.claim(), Reason.FORBIDDEN, detail)
                .withProvenCaller(isForAnotherService(good.claim()) ? null : good.caller()));
    }

    private boolean isForAnotherService(Claim claim) {
        return claim.scheme().signsAuthority() && !answersForAuthority();
    }

    private boolean answersForAuthority() {
        for (String authority : policy.authorities()) {
            if (SignedRequest.normalAuthority(request.proto(), authority).equals(request.authority())) {
                return true;
            }
        }
        return policy.authorities().isEmpty();
    }

    private SignatureCheck.Good good(Claim claim, VerifyingKeys keys, VerifyingKeys.Match match) {
        Caller caller = keys.caller(claim.scheme(), match);
        String scope = keys.signer() == null ? caller.getName() : keys.signer().nonceScope();
        Instant timestamp = Instant.ofEpochMilli(claim.timestamp());
        Instant expires = timestamp.plusMillis(retention(claim.scheme()));
        return new SignatureCheck.Good(
                claim, caller, new NonceClaim(scope, claim.nonce(), claim.scheme(), timestamp, expires));
    }

    private long retention(SchemeName scheme) {
        return Math.max(
                trust.widestWindow(scheme).toMillis(), policy.behind(scheme).toMillis());
    }

    private SignatureCheck.Bad bad(Claim claim, Reason reason, String detail) {
        return new SignatureCheck.Bad(failure(claim, reason, detail));
    }

    VerificationFailure failure(Claim claim, Reason reason, String detail) {
        String node = VerifyingKeys.claimedNode(claim.signer(), trust);
        return new VerificationFailure(reason, policy.name(), claim.scheme(), node, detail, claim);
    }
}
