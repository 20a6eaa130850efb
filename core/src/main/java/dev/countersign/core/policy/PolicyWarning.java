package dev.countersign.core.policy;

import dev.countersign.core.Labelled;

/** A way in which a policy does not protect its service as one would expect. The text names the fix. */
public record PolicyWarning(Kind kind, String text) {
    /** The kinds, the most serious first. */
    public enum Kind implements Labelled {
        NOT_ENFORCING,
        /** A verifier or site cannot enforce one of its restrictions. */
        UNSUPPORTED,
        ADMITS_NOBODY,
        /** A verifier that a scope set up lacks the keyring of a caller. */
        KEYRING_WITHHELD,
        REPLAYS_POSSIBLE,
        IMPERSONATION_POSSIBLE,
        /** Its verifiers are given the secret of every node. */
        SECRETS_SPREAD,
        /** An entry of {@code callers} is no node's id. */
        UNKNOWN_CALLER
    }
}
