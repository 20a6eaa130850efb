package dev.countersign.ejb.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.core.TestClock;
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.core.replay.WaitingClaims;
import java.sql.Connection;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

/** How long claims wait for a shared store, and how many. */
class WaitLimitsTest {
    private static final String STALLED =
            "select count(*) from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";

    @Test
    void anAnswerIsAwaitedForThreeSeconds() {
        assertThat(Patience.await(answerAfter(Duration.ofMillis(3000)))).isEqualTo(ClaimResult.FIRST_SIGHT);
        assertThat(Patience.await(answerAfter(Duration.ofMillis(3001)))).isEqualTo(ClaimResult.UNAVAILABLE);
    }

    @Test
    void tenThousandClaimsWaitForTheDatabase() throws Exception {
        TestClock clock = new TestClock(Instant.now());
        try (NonceDatabase database = new NonceDatabase();
                DatabaseReplayStore store = database.newStore(clock, ReplayStore.DEFAULT_QUOTA);
                Connection stall = database.holding("lock table nonce")) {
            WaitingClaims claims = new WaitingClaims(store, clock);
            // Each of the two writers takes a claim out of the queue.
            for (long writers : new long[] {1, 2}) {
                claims.start();
                await().until(() -> database.number(STALLED) == writers);
            }

            claims.assertRoomFor(10_000, stall::rollback);
        }
    }

    /** It compares the time that it is given with its delay, so that none need pass. */
    private static Future<ClaimResult> answerAfter(Duration delay) {
        return new CompletableFuture<>() {
            @Override
            public ClaimResult get(long timeout, TimeUnit unit) throws TimeoutException {
                if (unit.toNanos(timeout) < delay.toNanos()) {
                    throw new TimeoutException();
                }
                return ClaimResult.FIRST_SIGHT;
            }
        };
    }
}
