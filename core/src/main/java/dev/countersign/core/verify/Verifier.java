package dev.countersign.core.verify;

import dev.countersign.core.policy.ExemptRoute;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.Claim;
import dev.countersign.core.scheme.Envelope;
import dev.countersign.core.scheme.MethodOverrides;
import dev.countersign.core.scheme.ParsedCredentials;
import dev.countersign.core.scheme.Scheme;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Verifies requests against a policy and a trust snapshot. Thread-safe; a verdict depends on no state but the replay store. */
public final class Verifier {
    /** The most characters in a target. */
    public static final int MAX_TARGET = 8192;

    private static final int MAX_CACHED_TOKENS = 20_000;

    private final Clock clock;
    private final ReplayStore store;
    private final boolean joining;
    private final WorkloadTokenCache tokens = new WorkloadTokenCache(MAX_CACHED_TOKENS);

    public Verifier(Clock clock, ReplayStore store) {
        this(clock, store, false);
    }

    private Verifier(Clock clock, ReplayStore store, boolean joining) {
        this.clock = clock;
        this.store = store;
        this.joining = joining;
    }

    /** A verifier on the same store that also accepts pending nodes and ids off the allowlist, but no revoked one. */
    public Verifier forJoining() {
        return new Verifier(clock, store, true);
    }

    /** See {@link ReplayStore#isWritingToDisk}. */
    public boolean isWritingToDisk() {
        return store.isWritingToDisk();
    }

    /** Refuses the request if the policy is unknown. */
    public Verdict verify(SignedRequest request, String policyName, TrustSnapshot trust) {
        Policy policy = trust.policy(policyName).orElse(null);
        return policy == null
                ? Verdict.Failed.outright(policyName, Reason.FORBIDDEN, "There is no policy of this name.")
                : verify(request, policy, trust);
    }

    /** The policy need not be in the snapshot. */
    public Verdict verify(SignedRequest request, Policy policy, TrustSnapshot trust) {
        return verify(request, policy, trust, new HeaderCheckResults());
    }

    /** Checks what the headers allow, for a request whose body is {@linkplain RequestBody#pending pending}. */
    public HeaderCheck checkHeaders(SignedRequest request, Policy policy, TrustSnapshot trust) {
        ClaimChecks checks = checks(request, policy, trust, new HeaderCheckResults());
        Verdict verdict = withoutSignatures(request, policy);
        if (verdict != null) {
            // An envelope is unwrapped even when nothing checks it.
            boolean unwraps = verdict.goesOn()
                    && policy.acceptsWrappedBody()
                    && request.body().length() <= policy.bodyLimit();
            return new HeaderCheck(this, checks, List.of(), unwraps ? null : verdict);
        }
        List<SignatureCheck> results = results(checks);
        boolean open = results.stream()
                .anyMatch(check -> !(check instanceof SignatureCheck.Bad bad)
                        || bad.failure().reason() == Reason.BODY_UNVERIFIED);
        return new HeaderCheck(this, checks, results, open ? null : conclude(checks, results, false));
    }

    Verdict verify(SignedRequest request, Policy policy, TrustSnapshot trust, HeaderCheckResults earlier) {
        Verdict verdict = withoutSignatures(request, policy);
        if (verdict != null) {
            return verdict;
        }
        if (request.body() instanceof RequestBody.Pending) {
            return failed(request, policy, Reason.BODY_UNVERIFIED, "The body has not been read.");
        }
        ClaimChecks checks = checks(request, policy, trust, earlier);
        return conclude(checks, results(checks), false);
    }

    /** Null if the verdict depends on the signatures. */
    private static @Nullable Verdict withoutSignatures(SignedRequest request, Policy policy) {
        if (isUnchecked(request, policy)) {
            return unchecked(request, policy);
        }
        if (request.body().length() > policy.bodyLimit()) {
            return failed(request, policy, Reason.TOO_LARGE, "The limit is " + policy.bodyLimit() + " bytes.");
        }
        if (!hasValidRequestLine(request)) {
            return failed(
                    request,
                    policy,
                    Reason.MALFORMED,
                    "The method or target is empty, longer than " + MAX_TARGET + " characters, or not valid HTTP.");
        }
        return null;
    }

    private static List<SignatureCheck> results(ClaimChecks checks) {
        List<SignatureCheck> results = new ArrayList<>(1);
        for (SchemeName scheme : checks.policy().schemes()) {
            for (ParsedCredentials credentials : Scheme.named(scheme).read(checks.request())) {
                results.add(checks.check(credentials));
            }
        }
        return results;
    }

    /** With {@code beforeBody}, records the claimed nonces, since the request will be checked again with its body. */
    Verdict conclude(ClaimChecks checks, List<SignatureCheck> results, boolean beforeBody) {
        if (results.isEmpty()) {
            return failed(checks.request(), checks.policy(), Reason.MISSING_CREDENTIALS, "");
        }
        SignatureCheck best = results.size() == 1 ? results.get(0) : Collections.max(results, SignatureCheck.BY_MERIT);
        if (best instanceof SignatureCheck.Bad bad) {
            return failed(checks.request(), checks.policy(), bad.failure());
        }
        return spend(checks, (SignatureCheck.Good) best, results, beforeBody);
    }

    /** Claims the nonce of every signature that verifies, or a copy with only an unclaimed one could be replayed. */
    private Verdict spend(
            ClaimChecks checks, SignatureCheck.Good best, List<SignatureCheck> results, boolean beforeBody) {
        SignedRequest request = checks.request();
        Policy policy = checks.policy();
        List<SignatureCheck.Good> signers = new ArrayList<>(results.size());
        for (SignatureCheck check : results) {
            SignatureCheck other = check instanceof SignatureCheck.Bad bad ? checks.checkAsCosigner(bad) : check;
            if (other instanceof SignatureCheck.Good good) {
                signers.add(good);
            } else if (other instanceof SignatureCheck.Bad bad) {
                return failed(request, policy, bad.failure());
            }
        }
        // In one order, so that of two racing copies one gets all the nonces.
        signers.sort(SignatureCheck.Good.BY_NONCE);
        List<Caller> cosigners = new ArrayList<>();
        RequestBody body = request.body();
        for (int i = 0; i < signers.size(); i++) {
            SignatureCheck.Good signer = signers.get(i);
            if (!checks.earlier().isClaimed(signer.claim())
                    && (i == 0 || !signer.sharesNonceWith(signers.get(i - 1)))) {
                VerificationFailure failure = claimNonce(signer, signers, checks, policy.nonces());
                if (failure != null) {
                    return failed(request, policy, failure);
                }
            }
            if (signer.claim().body() instanceof Claim.BodyCover.Payload payload) {
                body = RequestBody.of(payload.bytes());
            }
            if (!signer.equals(best)) {
                cosigners.add(signer.caller());
            }
        }
        if (beforeBody) {
            signers.forEach(signer -> checks.earlier().nonceClaimed(signer.claim()));
        }
        return new Verdict.Accepted(policy.name(), best.caller(), List.copyOf(cosigners), body);
    }

    private @Nullable VerificationFailure claimNonce(
            SignatureCheck.Good signer, List<SignatureCheck.Good> all, ClaimChecks checks, NonceHome where) {
        Claim claim = signer.claim();
        for (SignatureCheck.Good other : all) {
            // One claim stands for all that share its nonce, which is sound only if they expire together.
            if (other.sharesNonceWith(signer)
                    && (other.claim().timestamp() != claim.timestamp()
                            || other.claim().scheme() != claim.scheme())) {
                return checks.failure(claim, Reason.REPLAY, "Two signatures of different times or schemes share it.");
            }
        }
        return switch (store.claim(signer.nonce(), where)) {
            case FIRST_SIGHT -> null;
            case REPLAY -> checks.failure(claim, Reason.REPLAY, "");
            case POSSIBLY_FORGOTTEN ->
                store.ready()
                        ? checks.failure(
                                claim,
                                Reason.REPLAY,
                                "It is dated before a restart, a widened window or a step of the clock, so its"
                                        + " nonce may have been forgotten. If it is fresh, the caller's clock is behind.")
                        : checks.failure(claim, Reason.UNAVAILABLE, "The replay store is starting.");
            case OVER_QUOTA -> {
                // A remote store does not say when it has room, but the earlier nonces expire before this one does.
                Instant room = store.roomAt(signer.nonce().scope())
                        .orElse(signer.nonce().expires());
                yield checks.failure(
                                claim,
                                Reason.OVER_QUOTA,
                                "Raise COUNTERSIGN_NONCE_QUOTA, or shorten the widest window of its scheme.")
                        .lasting(room.toEpochMilli() - checks.now());
            }
            case UNAVAILABLE ->
                checks.failure(claim, Reason.UNAVAILABLE, store.obstacle().orElse("The replay store did not answer."));
        };
    }

    /** Whether a request that was accepted from this caller still would be, apart from its time and its nonce. */
    public boolean stillAdmits(SignedRequest request, Caller caller, Policy policy, TrustSnapshot trust) {
        return checks(request, policy, trust, new HeaderCheckResults()).stillAdmits(caller);
    }

    private ClaimChecks checks(SignedRequest request, Policy policy, TrustSnapshot trust, HeaderCheckResults earlier) {
        return new ClaimChecks(request, policy, trust, clock.millis(), joining, earlier, tokens);
    }

    static boolean isUnchecked(SignedRequest request, Policy policy) {
        return policy.mode() == Mode.OFF || isExempt(request, policy);
    }

    static Verdict unchecked(SignedRequest request, Policy policy) {
        return new Verdict.Unchecked(policy.name(), policy.mode() != Mode.OFF, unproven(request, policy));
    }

    private static boolean isExempt(SignedRequest request, Policy policy) {
        for (ExemptRoute route : policy.exempt()) {
            if (route.matches(request.method(), request.servicePath(), request.source())) {
                // An override could turn the exempt method into another.
                return policy.allowMethodOverride()
                        || MethodOverrides.in(request.headers()).isEmpty();
            }
        }
        return false;
    }

    /** A separator in the wrong place could move text from one signed field into the next. */
    private static boolean hasValidRequestLine(SignedRequest request) {
        return isPlain(request.method())
                && request.method().indexOf(':') < 0
                && isPlain(request.target())
                && (request.target().charAt(0) == '/' || request.target().equals("*"));
    }

    private static boolean isPlain(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c <= ' ' || c == 0x7F || Character.isSurrogate(c)) {
                return false;
            }
        }
        return !text.isEmpty() && text.length() <= MAX_TARGET;
    }

    static Verdict failed(SignedRequest request, Policy policy, Reason reason, String detail) {
        SchemeName scheme = policy.schemes().size() == 1 ? policy.schemes().get(0) : null;
        return failed(request, policy, new VerificationFailure(reason, policy.name(), scheme, null, detail, null));
    }

    private static Verdict failed(SignedRequest request, Policy policy, VerificationFailure failure) {
        boolean soft = policy.mode() == Mode.SOFT;
        return new Verdict.Failed(failure, soft, soft ? unproven(request, policy) : request.body());
    }

    private static RequestBody unproven(SignedRequest request, Policy policy) {
        return policy.acceptsWrappedBody() ? Envelope.unwrap(request) : request.body();
    }
}
