package dev.countersign.core.policy;

import dev.countersign.core.Labelled;

/** Which path the callers of a gateway sign. */
public enum SignedPath implements Labelled {
    /** The path that they send, with the gateway's prefix. */
    FULL,
    /** The path that the upstream receives, so that an existing client needs only a new base URL. */
    UPSTREAM
}
