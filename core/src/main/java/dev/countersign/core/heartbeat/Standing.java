package dev.countersign.core.heartbeat;

import dev.countersign.core.Labelled;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustSnapshot;

/** Whether a node is admitted and, if not, why. Only an admitted node is sent its view. */
public enum Standing implements Labelled {
    ADMITTED,
    PENDING,
    NOT_ALLOWLISTED,
    REVOKED;

    public static Standing of(Node node, TrustSnapshot trust) {
        return switch (trust.status(node)) {
            case REVOKED -> REVOKED;
            case PENDING -> PENDING;
            case ACTIVE -> trust.admits(node) ? ADMITTED : NOT_ALLOWLISTED;
        };
    }

    public void requireAdmitted(String node) {
        if (this != ADMITTED) {
            throw ProblemException.forbidden(describe(node));
        }
    }

    /** One line with the cause and the fix. */
    public String describe(String node) {
        return "Node " + Text.quote(node) + " "
                + switch (this) {
                    case ADMITTED -> "is admitted.";
                    case PENDING -> "is pending. Ask an administrator to approve it.";
                    case NOT_ALLOWLISTED ->
                        "is not on the allowlist. Ask an administrator to add it, or to resume it if it is suspended.";
                    case REVOKED -> "is revoked. Only a new ticket lets it join again.";
                };
    }
}
