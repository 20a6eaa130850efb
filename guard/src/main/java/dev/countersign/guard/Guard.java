package dev.countersign.guard;

import dev.countersign.core.policy.Policy;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.Caller;
import dev.countersign.core.verify.Verdict;
import java.io.IOException;
import java.io.InputStream;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Verifies requests and records each verdict. The filters, the gateway, forward-auth and the proxy all use it. */
public final class Guard {
    private final Protection protection;
    private final @Nullable Set<String> roles;
    private final LongConsumer timer;

    public Guard(Protection protection) {
        this(protection, null);
    }

    /** With roles, only a proven caller that has one of them is passed on, whatever the policy's mode. */
    public Guard(Protection protection, @Nullable Set<String> roles) {
        this(protection, roles, protection::timed);
    }

    /** {@code timer} takes the place of {@link Protection#timed}. */
    public Guard(Protection protection, @Nullable Set<String> roles, LongConsumer timer) {
        this.protection = protection;
        this.roles = roles;
        this.timer = timer;
    }

    /** For a request whose body is already in it, or is {@linkplain RequestBody#unseen unseen}. */
    public Decision check(SignedRequest request, String policyName) {
        return begin(policyName).whole(request);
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
        return begin(policyName).streamed(head, declaredLength, body);
    }

    /** For a caller that collects the body itself: call {@link RequestCheck#headers}, and then {@link RequestCheck#finish}. */
    public RequestCheck begin(String policyName) {
        return new RequestCheck(protection, roles, timer, policyName);
    }

    /** Whether a request that was accepted from this caller still would be. An open stream is closed once it is not. */
    public boolean stillAdmits(SignedRequest request, Caller caller, String policyName) {
        return stillAdmits(protection, request, caller, policyName);
    }

    static boolean stillAdmits(Protection protection, SignedRequest request, Caller caller, String policyName) {
        return protection
                .trust()
                .flatMap(trust -> trust.policy(policyName)
                        .map(policy -> protection.verifier(policy).stillAdmits(request, caller, policy, trust)))
                .orElse(false);
    }

    /** Refuses a request without verifying it, whatever the policy's mode, and records why. */
    public Decision forbid(SignedRequest request, String policyName, String detail) {
        Verdict verdict = Verdict.Failed.outright(policyName, Reason.FORBIDDEN, detail);
        String id = protection
                .recorder()
                .record(request, verdict, protection.trust().orElse(TrustSnapshot.EMPTY));
        return new Decision(request, null, verdict, id, InputStream.nullInputStream(), null);
    }
}
