package dev.countersign.filter;

import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.Reason;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.Caller;
import dev.countersign.core.verify.Failure;
import dev.countersign.core.verify.Refusal;
import dev.countersign.core.verify.Verdict;
import jakarta.ws.rs.core.Response;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads as much of a body as a policy allows, verifies, and records the verdict. For the filter and the gateway alike. */
public final class Guard {
    private final Protection protection;
    private final @Nullable Set<String> roles;

    public Guard(Protection protection) {
        this(protection, null);
    }

    /** With roles, only a proven caller that has one of them goes on, whatever the policy's mode. */
    Guard(Protection protection, @Nullable Set<String> roles) {
        this.protection = protection;
        this.roles = roles;
    }

    /**
     * A verdict and what follows from it.
     *
     * @param request as it was judged, with the body that was sent if that was read
     * @param policy absent if there is none of that name, or no trust
     * @param rejectionId for {@link Refusal#ID_HEADER}, whenever the verdict is a failure
     * @param body unread, for a request that goes on
     */
    public record Outcome(
            SignedRequest request,
            @Nullable Policy policy,
            Verdict verdict,
            @Nullable String rejectionId,
            InputStream body) {

        /** The answer to send, unless the request goes on. */
        public Optional<Response> refusal() {
            if (!(verdict instanceof Verdict.Failed failed) || failed.goesOn()) {
                return Optional.empty();
            }
            Refusal refusal = Refusal.of(failed.failure());
            Response.ResponseBuilder response = Response.status(refusal.status())
                    .type(refusal.contentType())
                    .header(Refusal.ID_HEADER, rejectionId)
                    .entity(refusal.body());
            refusal.headers().forEach(response::header);
            return Optional.of(response.build());
        }
    }

    /** For a request whose body is already in it, or is {@linkplain RequestBody#unseen unseen}. */
    public Outcome check(SignedRequest request, String policyName) {
        TrustSnapshot trust = protection.trust().orElse(null);
        Policy policy = trust == null ? null : trust.policy(policyName).orElse(null);
        return judge(request, policyName, policy, trust, InputStream.nullInputStream());
    }

    /**
     * For a request whose body is still to be read.
     *
     * @param head the request without its body, given the policy: a gateway's callers may sign the upstream's path
     * @param declaredLength negative if the body is chunked or its length is not declared
     */
    public Outcome check(
            Function<@Nullable Policy, SignedRequest> head, String policyName, long declaredLength, InputStream body)
            throws IOException {
        TrustSnapshot trust = protection.trust().orElse(null);
        Policy policy = trust == null ? null : trust.policy(policyName).orElse(null);
        SignedRequest request = head.apply(policy);
        if (policy == null || (policy.mode() == Mode.OFF && !policy.schemes().contains(SchemeName.ENVELOPE))) {
            return judge(request.withBody(RequestBody.unseen(-1)), policyName, policy, trust, body);
        }
        if (declaredLength > policy.bodyLimit()) {
            return judge(request.withBody(RequestBody.tooLarge()), policyName, policy, trust, body);
        }
        byte[] read = read(body, declaredLength, policy.bodyLimit());
        if (read.length > policy.bodyLimit()) {
            InputStream whole = new SequenceInputStream(new ByteArrayInputStream(read), body);
            return judge(request.withBody(RequestBody.tooLarge()), policyName, policy, trust, whole);
        }
        return judge(request.withBody(read), policyName, policy, trust, InputStream.nullInputStream());
    }

    /** Refuses a request without judging it, whatever the policy's mode, and records why. */
    public Outcome forbid(SignedRequest request, String policyName, String detail) {
        Verdict verdict = Verdict.Failed.outright(policyName, Reason.FORBIDDEN, detail);
        String id = protection
                .recorder()
                .record(request, verdict, protection.trust().orElse(TrustSnapshot.EMPTY));
        return new Outcome(request, null, verdict, id, InputStream.nullInputStream());
    }

    /** Memory is taken as bytes arrive, not as they are declared. One byte over the limit shows that there is more. */
    private static byte[] read(InputStream body, long declaredLength, int limit) throws IOException {
        if (declaredLength >= 0) {
            byte[] bytes = body.readNBytes((int) declaredLength);
            if (bytes.length < declaredLength) {
                throw new EOFException("The body ended before its declared length");
            }
            return bytes;
        }
        // Most requests without a length have no body, and need no buffer.
        int first = body.read();
        if (first < 0) {
            return new byte[0];
        }
        byte[] rest = body.readNBytes(limit);
        return ByteBuffer.allocate(1 + rest.length).put((byte) first).put(rest).array();
    }

    private static Verdict requireRole(Verdict verdict, Set<String> roles) {
        if (verdict instanceof Verdict.Failed failed) {
            return new Verdict.Failed(failed.failure(), false, failed.body());
        }
        Caller caller = verdict instanceof Verdict.Accepted accepted ? accepted.caller() : null;
        if (caller != null && caller.role() != null && roles.contains(caller.role())) {
            return verdict;
        }
        Failure failure = new Failure(
                Reason.FORBIDDEN,
                verdict.policy(),
                caller == null ? null : caller.scheme(),
                caller == null ? null : caller.node(),
                "The resource needs a proven caller with one of the roles " + new TreeSet<>(roles) + ".",
                null);
        return new Verdict.Failed(failure, false, RequestBody.EMPTY);
    }

    private Outcome judge(
            SignedRequest request,
            String policyName,
            @Nullable Policy policy,
            @Nullable TrustSnapshot trust,
            InputStream unread) {
        Verdict verdict;
        if (trust == null) {
            verdict = Verdict.Failed.outright(policyName, Reason.UNAVAILABLE, "There is no current trust to judge by.");
        } else {
            verdict = policy == null
                    ? protection.verifier().verify(request, policyName, trust)
                    : protection.verifier(policy).verify(request, policy, trust);
        }
        verdict = roles == null ? verdict : requireRole(verdict, roles);
        protection.judged(verdict);
        String id = protection.recorder().record(request, verdict, policy, trust == null ? TrustSnapshot.EMPTY : trust);
        InputStream body =
                verdict.body() instanceof RequestBody.Bytes bytes ? new ByteArrayInputStream(bytes.bytes()) : unread;
        return new Outcome(request, policy, verdict, id, body);
    }
}
