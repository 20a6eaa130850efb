package dev.countersign.guard;

import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.trust.NodeTrust;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.Caller;
import dev.countersign.core.verify.HeaderCheck;
import dev.countersign.core.verify.Verdict;
import dev.countersign.core.verify.VerificationFailure;
import dev.countersign.core.verify.Verifier;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Verifies requests and records each verdict. The filters, the gateway, forward-auth and the proxy all use it. */
public final class Guard {
    private final Protection protection;
    private final @Nullable Set<String> roles;

    public Guard(Protection protection) {
        this(protection, null);
    }

    /** With roles, only a proven caller that has one of them is passed on, whatever the policy's mode. */
    public Guard(Protection protection, @Nullable Set<String> roles) {
        this.protection = protection;
        this.roles = roles;
    }

    /** For a request whose body is already in it, or is {@linkplain RequestBody#unseen unseen}. */
    public Decision check(SignedRequest request, String policyName) {
        return new Check(policyName).whole(request);
    }

    /**
     * For a request whose body is still to be read. It reads the body only if the headers leave the verdict open.
     *
     * @param head the request without its body, given the policy: a gateway's callers may sign the upstream's path
     * @param declaredLength negative if the body is chunked or its length is not declared
     */
    public Decision check(
            Function<@Nullable Policy, SignedRequest> head, String policyName, long declaredLength, InputStream body)
            throws IOException {
        Check check = new Check(policyName);
        SignedRequest request = head.apply(check.policy);
        if (!check.mayReadBody()) {
            return check.decide(request.withBody(RequestBody.unseen(-1)), body);
        }
        // Most requests without a length have no body.
        int first = declaredLength < 0 ? body.read() : -1;
        if (declaredLength <= 0 && first < 0) {
            return check.decide(request.withBody(RequestBody.EMPTY), body);
        }
        InputStream whole = first < 0 ? body : prepend(new byte[] {(byte) first}, body);
        Decision early = check.headers(request, declaredLength, whole);
        return early != null ? early : check.read(declaredLength, whole);
    }

    /** For a caller that collects the body itself: call {@link Check#headers}, and then {@link Check#finish}. */
    public Check begin(String policyName) {
        return new Check(policyName);
    }

    /** Whether a request that was accepted from this caller still would be. An open stream is closed once it is not. */
    public boolean stillAdmits(SignedRequest request, Caller caller, String policyName) {
        TrustSnapshot trust = protection.trust().orElse(null);
        Policy policy = trust == null ? null : trust.policy(policyName).orElse(null);
        if (trust == null || policy == null) {
            return false;
        }
        if (caller.node() == null) {
            return Verifier.refusalByRules(request, policy, caller) == null;
        }
        NodeTrust signer = trust.about(caller.node());
        String role = signer.node() == null ? Node.DEFAULT_ROLE : signer.node().role();
        Caller now = new Caller(caller.scheme(), caller.node(), role, caller.key(), caller.secret());
        return Verifier.refusalByRules(request, policy, now) == null
                && !(policy.requireOwnKey() && caller.key() == null)
                && !signer.revoked()
                && signer.allowlisted()
                && policy.admits(caller.node())
                && (caller.key() == null
                        || (signer.node() != null && signer.node().knownKeys().contains(caller.key())));
    }

    /** Refuses a request without verifying it, whatever the policy's mode, and records why. */
    public Decision forbid(SignedRequest request, String policyName, String detail) {
        Verdict verdict = Verdict.Failed.outright(policyName, Reason.FORBIDDEN, detail);
        String id = protection
                .recorder()
                .record(request, verdict, protection.trust().orElse(TrustSnapshot.EMPTY));
        return new Decision(request, null, verdict, id, InputStream.nullInputStream(), null);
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

    /** The verification of one request, from its headers to the end of its body. */
    public final class Check {
        private final String policyName;
        private @Nullable TrustSnapshot trust;
        private @Nullable Policy policy;
        private @Nullable HeaderCheck headers;
        private BodyBudget.@Nullable Reservation memory;

        private Check(String policyName) {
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
            return signer != null && stillAdmits(pending().request(), signer, policyName);
        }

        /** See {@link HeaderCheck#claimNonces}. Returns null unless that fails. */
        public @Nullable Decision claimNonces() {
            Verdict failed = pending().claimNonces();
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
            headers = protection.verifier(policy).checkHeaders(request, policy, trust);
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
            Verdict verdict;
            if (trust == null) {
                verdict = Verdict.Failed.outright(
                        policyName, Reason.UNAVAILABLE, "There is no current trust to judge by.");
            } else if (policy == null) {
                verdict = protection.verifier().verify(request, policyName, trust);
            } else if (headers == null) {
                verdict = protection.verifier(policy).verify(request, policy, trust);
            } else {
                verdict = headers.finish(request.body(), policy, trust);
            }
            return record(request, verdict, unread);
        }

        private Decision record(SignedRequest request, Verdict verified, InputStream unread) {
            Verdict verdict = roles == null ? verified : requireRole(verified, roles);
            protection.judged(verdict);
            String id =
                    protection.recorder().record(request, verdict, policy, trust == null ? TrustSnapshot.EMPTY : trust);
            InputStream body = verdict.body() instanceof RequestBody.Bytes bytes
                    ? new ByteArrayInputStream(bytes.bytes())
                    : unread;
            Decision decision = new Decision(request, policy, verdict, id, body, memory);
            if (!verdict.goesOn()) {
                decision.close();
            }
            return decision;
        }
    }
}
