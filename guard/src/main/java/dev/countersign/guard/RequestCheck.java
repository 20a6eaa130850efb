package dev.countersign.guard;

import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.Caller;
import dev.countersign.core.verify.HeaderCheck;
import dev.countersign.core.verify.Verdict;
import dev.countersign.core.verify.VerificationFailure;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The verification of one request, from its headers to the end of its body. */
public final class RequestCheck {
    private final Protection protection;
    private final @Nullable Set<String> roles;
    private final LongConsumer timer;
    private final String policyName;
    private long verifierNanos;
    private @Nullable TrustSnapshot trust;
    private @Nullable Policy policy;
    private @Nullable HeaderCheck headers;
    private BodyBudget.@Nullable Reservation memory;

    RequestCheck(Protection protection, @Nullable Set<String> roles, LongConsumer timer, String policyName) {
        this.timer = timer;
        this.protection = protection;
        this.roles = roles;
        this.policyName = policyName;
        readTrust();
    }

    /** Whether a step may wait for the server or for the disk, to claim a nonce. */
    public boolean mayBlock() {
        return policy != null
                && (policy.nonces() != NonceHome.LOCAL
                        || protection.verifier(policy).isWritingToDisk());
    }

    /** Decides in one step, as {@link Guard#check(SignedRequest, String)} does. */
    public Decision whole(SignedRequest request) {
        return decide(request, InputStream.nullInputStream());
    }

    /**
     * Returns null if the decision needs the body.
     *
     * @param declaredLength negative if it is not known
     */
    public @Nullable Decision headers(SignedRequest head, long declaredLength) {
        return headers(head, declaredLength, InputStream.nullInputStream());
    }

    /** See {@link Guard#check(Function, String, long, InputStream)}. */
    Decision streamed(Function<@Nullable Policy, SignedRequest> head, long declaredLength, InputStream body)
            throws IOException {
        SignedRequest request = head.apply(policy);
        if (!mayReadBody()) {
            return decide(request.withBody(RequestBody.unseen(-1)), body);
        }
        // Most requests without a length have no body.
        int first = declaredLength < 0 ? body.read() : -1;
        if (declaredLength <= 0 && first < 0) {
            return decide(request.withBody(RequestBody.EMPTY), body);
        }
        InputStream whole = first < 0 ? body : prepend(new byte[] {(byte) first}, body);
        Decision early = headers(request, declaredLength, whole);
        return early != null ? early : read(declaredLength, whole);
    }

    /** The policy's limit on the body. */
    public long bodyLimit() {
        return Objects.requireNonNull(policy).bodyLimit();
    }

    /** Whether the body must be given as bytes, since an envelope's signature is inside it. */
    public boolean needsBodyInMemory() {
        return policy != null && policy.acceptsWrappedBody();
    }

    /** See {@link HeaderCheck#proven}. */
    public boolean isProven() {
        return pending().proven();
    }

    /** Whether the caller that signed the headers is still admitted, while its body arrives. */
    public boolean stillAdmitsSigner() {
        Caller signer = pending().signer();
        return signer != null && Guard.stillAdmits(protection, pending().request(), signer, policyName);
    }

    /** See {@link HeaderCheck#claimNonces}. Returns null unless that fails. */
    public @Nullable Decision claimNonces() {
        long start = System.nanoTime();
        Verdict failed = pending().claimNonces();
        verifierNanos += System.nanoTime() - start;
        return failed == null ? null : record(pending().request(), failed, InputStream.nullInputStream());
    }

    /** Decides by the current trust data, so that a caller who was revoked during its upload is refused. */
    public Decision finish(RequestBody body) {
        readTrust();
        return decide(pending().request().withBody(body), InputStream.nullInputStream());
    }

    /** Fails the request because its body cannot be kept. Under a soft policy it is passed on. */
    public Decision giveUp(Reason reason, String detail) {
        return giveUp(reason, detail, InputStream.nullInputStream());
    }

    private Decision giveUp(Reason reason, String detail, InputStream unread) {
        return record(pending().request(), pending().fail(reason, detail), unread);
    }

    private HeaderCheck pending() {
        return Objects.requireNonNull(headers);
    }

    private void readTrust() {
        trust = protection.trust().orElse(null);
        policy = trust == null ? null : trust.policy(policyName).orElse(null);
    }

    private boolean mayReadBody() {
        return policy != null && (policy.mode() != Mode.OFF || needsBodyInMemory());
    }

    private @Nullable Decision headers(SignedRequest head, long declaredLength, InputStream unread) {
        SignedRequest request = head.withBody(RequestBody.pending(declaredLength));
        if (trust == null || policy == null || declaredLength == 0) {
            return decide(request, unread);
        }
        long start = System.nanoTime();
        headers = protection.verifier(policy).checkHeaders(request, policy, trust);
        verifierNanos += System.nanoTime() - start;
        Verdict verdict = headers.verdict();
        return verdict == null ? null : record(request, verdict, unread);
    }

    private Decision read(long declaredLength, InputStream body) throws IOException {
        BodyBudget budget = protection.bodyBudget();
        int limit = (int) Math.min(Objects.requireNonNull(policy).bufferedBodyLimit(), budget.shareLimit() - 1);
        BodyBudget.Reservation reservation = isProven()
                ? budget.reserve(BodyBudget.ofPolicy(policyName))
                : budget.reserve(BodyBudget.ofPolicy(policyName), BodyBudget.STRANGERS);
        memory = reservation;
        try {
            BodyBuffer buffer = new BodyBuffer(reservation);
            return switch (buffer.read(body, declaredLength, limit)) {
                case COMPLETE -> finish(RequestBody.of(buffer.bytes()));
                case OVER_LIMIT -> giveUp(Reason.TOO_LARGE, limitText(limit), prepend(buffer.bytes(), body));
                case OVER_BUDGET ->
                    giveUp(
                            Reason.UNAVAILABLE,
                            "Other requests hold the memory that is set aside for bodies. A larger heap gives more.",
                            prepend(buffer.bytes(), body));
            };
        } catch (Throwable e) {
            reservation.close();
            throw e;
        }
    }

    private String limitText(int limit) {
        return "The limit is " + limit + " bytes."
                + (limit == bodyLimit()
                        ? ""
                        : " The policy allows more, but this verifier keeps bodies in memory, up to 64 MiB or a"
                                + " sixth of its heap. Use countersign proxy for larger ones.");
    }

    private Decision decide(SignedRequest request, InputStream unread) {
        long start = System.nanoTime();
        Verdict verdict;
        if (trust == null) {
            verdict = Verdict.Failed.outright(policyName, Reason.UNAVAILABLE, "There is no current trust to judge by.");
        } else if (policy == null) {
            verdict = protection.verifier().verify(request, policyName, trust);
        } else if (headers == null) {
            verdict = protection.verifier(policy).verify(request, policy, trust);
        } else {
            verdict = headers.finish(request.body(), policy, trust);
        }
        verifierNanos += System.nanoTime() - start;
        return record(request, verdict, unread);
    }

    private Decision record(SignedRequest request, Verdict verified, InputStream unread) {
        Verdict verdict = roles == null ? verified : requireRole(verified, roles);
        protection.judged(verdict);
        if (!(verified instanceof Verdict.Unchecked)) {
            timer.accept(verifierNanos);
        }
        String id = protection.recorder().record(request, verdict, policy, trust == null ? TrustSnapshot.EMPTY : trust);
        InputStream body =
                verdict.body() instanceof RequestBody.Bytes bytes ? new ByteArrayInputStream(bytes.bytes()) : unread;
        Decision decision = new Decision(request, policy, verdict, id, body, memory);
        if (!verdict.goesOn()) {
            decision.close();
        }
        return decision;
    }

    private static InputStream prepend(byte[] read, InputStream rest) {
        return new SequenceInputStream(new ByteArrayInputStream(read), rest);
    }

    private static Verdict requireRole(Verdict verdict, Set<String> roles) {
        if (verdict instanceof Verdict.Failed failed) {
            return new Verdict.Failed(failed.failure(), false, failed.body());
        }
        Caller caller = verdict instanceof Verdict.Accepted accepted ? accepted.caller() : null;
        if (caller != null && caller.role() != null && roles.contains(caller.role())) {
            return verdict;
        }
        VerificationFailure failure = new VerificationFailure(
                Reason.FORBIDDEN,
                verdict.policy(),
                caller == null ? null : caller.scheme(),
                caller == null ? null : caller.node(),
                "The resource needs a proven caller with one of the roles " + new TreeSet<>(roles) + ".",
                null);
        return new Verdict.Failed(failure.withProvenCaller(caller), false, RequestBody.EMPTY);
    }
}
