package dev.countersign.core.replay;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.Digests;
import dev.countersign.core.policy.SchemeName;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;

/** Fills the queue of a store that the test has stalled. */
public record WaitingClaims(ReplayStore store, InstantSource time) {
    /** Claims on another thread, and returns once that waits for its answer or has it. */
    public Future<ClaimResult> start() {
        FutureTask<ClaimResult> answer = new FutureTask<>(this::claim);
        Thread caller = new Thread(answer);
        caller.start();
        while (caller.getState() != Thread.State.TIMED_WAITING && !answer.isDone()) {
            Thread.yield();
        }
        return answer;
    }

    /** Closing {@code stall} lets the store go on. */
    public void assertRoomFor(int limit, AutoCloseable stall) throws Exception {
        // An interrupted caller leaves its claim in the queue, so these need no thread each.
        for (int i = 1; i < limit; i++) {
            Thread.currentThread().interrupt();
            claim();
            assertThat(Thread.interrupted()).isTrue();
        }
        Future<ClaimResult> last = start();
        Future<ClaimResult> beyond = start();

        stall.close();

        assertThat(last.get()).as("claim %d", limit).isEqualTo(ClaimResult.FIRST_SIGHT);
        assertThat(beyond.get()).as("one more").isEqualTo(ClaimResult.UNAVAILABLE);
    }

    private ClaimResult claim() {
        Instant now = time.instant();
        return store.claim(new NonceClaim("node/a", Digests.random(16), SchemeName.RFC9421, now, now.plusSeconds(60)));
    }
}
