package dev.countersign.core.replay;

import dev.countersign.core.policy.NonceHome;

/** Where nonces are claimed. A store never evicts a live nonce, and is safe for many threads. */
public interface ReplayStore {
    /** Live nonces for each scope. */
    int DEFAULT_QUOTA = 1_000_000;

    /** Of all claims to one live nonce, at most one is a first sight, and it outlasts a crash once this returns. */
    ClaimResult claim(NonceClaim claim);

    /** As {@link #claim(NonceClaim)}, where a policy wants it claimed. Only a store that knows of other sites minds where. */
    default ClaimResult claim(NonceClaim claim, NonceHome where) {
        return claim(claim);
    }

    /** Whether a fresh request from a caller whose clock is right would be a first sight. */
    boolean ready();

    /** Housekeeping, off the request path. Call it every few seconds; no answer is wrong without it. */
    default void sweep() {}
}
