package dev.countersign.core.replay;

import dev.countersign.core.policy.NonceHome;
import java.time.Instant;
import java.util.Optional;

/** Records used nonces, to detect replays. A store never evicts a live nonce, and is thread-safe. */
public interface ReplayStore {
    /** Live nonces for each scope, as suits this process's heap. */
    int DEFAULT_QUOTA = quotaFor(Runtime.getRuntime().maxMemory());

    /** At 32 bytes a nonce, one caller may fill an eighth of the heap. It is 1,000,000 at least, and 100,000,000 at most. */
    static int quotaFor(long heapBytes) {
        return (int) Math.max(1_000_000, Math.min(100_000_000, heapBytes / 8 / 32));
    }

    /** At most one claim to a live nonce succeeds, and that claim survives a crash once this returns. */
    ClaimResult claim(NonceClaim claim);

    /** As {@link #claim(NonceClaim)}, where the policy asks. Only multi-site stores use {@code where}. */
    default ClaimResult claim(NonceClaim claim, NonceHome where) {
        return claim(claim);
    }

    /** When a scope that is at its quota in this store gets room again. Empty if it is not, as when a store elsewhere refused it. */
    default Optional<Instant> roomAt(String scope) {
        return Optional.empty();
    }

    /** Whether a new request from a caller with a correct clock would be accepted. */
    boolean ready();

    /** Why the store is not {@link #ready}, if it knows more than that. The text is public. */
    default Optional<String> obstacle() {
        return Optional.empty();
    }

    /** The largest share of its quota that one scope had at the last sweep, from 0 to 1. */
    default double quotaUsed() {
        return 0;
    }

    /** Whether claims have lately waited for the disk, so that an event loop should not make the next ones itself. */
    default boolean isWritingToDisk() {
        return false;
    }

    /** Frees expired nonces, off the request path. Call it every few seconds; correctness does not depend on it. */
    default void sweep() {}
}
