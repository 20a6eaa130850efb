package dev.countersign.core.verify;

import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.RequestPath;
import dev.countersign.core.policy.RuleCheck;
import dev.countersign.core.reason.CheckFailedException;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.MethodOverrides;
import dev.countersign.core.trust.NodeTrust;
import org.jspecify.annotations.Nullable;

/** The checks on a proven caller, which a new request and an open stream share. Each returns null if it passes. */
final class Admission {
    private Admission() {}

    /** See {@link Verifier#forJoining} for {@code joining}. */
    static @Nullable CheckFailedException standing(NodeTrust signer, boolean joining) {
        if (signer.revoked()) {
            return new CheckFailedException(Reason.REVOKED, "");
        }
        if (signer.suspended()) {
            return new CheckFailedException(Reason.SUSPENDED, "");
        }
        if (joining) {
            return null;
        }
        if (signer.node() != null && signer.node().pending()) {
            return new CheckFailedException(Reason.NOT_ALLOWLISTED, "It is pending.");
        }
        return signer.allowlisted() ? null : new CheckFailedException(Reason.NOT_ALLOWLISTED, "");
    }

    static @Nullable String callers(Policy policy, Caller caller) {
        return caller.node() == null || policy.admits(caller.node()) ? null : "The node is not among its callers.";
    }

    static @Nullable String rules(SignedRequest request, Policy policy, Caller caller) {
        if (policy.rules() == null) {
            return null;
        }
        RequestPath path = new RequestPath(request.servicePath());
        for (String method : MethodOverrides.methods(request)) {
            String refusal = new RuleCheck(caller.node(), caller.role(), method, path).refusal(policy.rules());
            if (refusal != null) {
                return refusal;
            }
        }
        return null;
    }
}
