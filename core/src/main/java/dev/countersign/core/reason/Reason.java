package dev.countersign.core.reason;

import dev.countersign.core.Labelled;

/** Why a request failed verification. The explanations are for operators, never for callers. */
public enum Reason implements Labelled {
    MISSING_CREDENTIALS(401, "The request carries no credentials of a scheme that the policy allows."),
    MALFORMED(401, "The credentials are not in their scheme's format."),
    UNSUPPORTED_VERSION(401, "The credentials are in a version of their scheme that is not supported."),
    WEAK_COVERAGE(401, "The signature leaves out a part of the request that it must cover."),
    STALE_TIMESTAMP(401, "The request is dated too long ago."),
    FUTURE_TIMESTAMP(401, "The request is dated too far ahead."),
    UNKNOWN_NODE(401, "No registered node matches the one that the request names."),
    BAD_SIGNATURE(401, "The signature does not match the request and the signer's keys."),
    RETIRED_SECRET(401, "The request was signed with a secret version that has been retired."),
    BODY_MISMATCH(401, "The body is not the one whose digest was signed."),
    BODY_UNVERIFIED(401, "The body must be verified, and the proxy did not show it."),
    OWN_KEY_REQUIRED(
            401, "The policy accepts only the node's own key, and the request was signed with a shared secret."),
    REVOKED(401, "The node or its replica has been revoked."),
    SUSPENDED(401, "The node is suspended."),
    NOT_ALLOWLISTED(401, "The node is not on the allowlist, or still waits for approval."),
    REPLAY(401, "The request's nonce has been used before, or may have been."),
    FORBIDDEN(403, "The policy does not allow this call."),
    TOO_LARGE(413, "The body is over the policy's limit."),
    OVER_QUOTA(429, "The caller has more live nonces than its quota allows."),
    UNAVAILABLE(503, "The request could not be judged, so it was not accepted.");

    private final int status;
    private final String explanation;

    Reason(int status, String explanation) {
        this.status = status;
        this.explanation = explanation;
    }

    public int status() {
        return status;
    }

    public String explanation() {
        return explanation;
    }
}
