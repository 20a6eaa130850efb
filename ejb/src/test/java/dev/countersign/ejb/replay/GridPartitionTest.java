package dev.countersign.ejb.replay;

import static dev.countersign.core.replay.ClaimResult.FIRST_SIGHT;
import static dev.countersign.core.replay.ClaimResult.REPLAY;
import static dev.countersign.core.replay.ClaimResult.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.core.Digests;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.ejb.Together;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class GridPartitionTest {
    private final List<NonceClaim> accepted = new ArrayList<>();
    private final List<ReplayStore> stores = new ArrayList<>();

    @Test
    void aMemberThatIsCutOffAcceptsNothingAndNoReplayGetsInWhenItReturns() {
        try (NonceDatabase database = new NonceDatabase();
                TestGrid grid = new TestGrid(3)) {
            Clock clock = Clock.systemUTC();
            for (int member = 0; member < 3; member++) {
                stores.add(new GridReplayStore(grid.member(member), database.newStore(clock, 100_000), clock, 100_000));
            }
            awaitAcceptingAt(0, 1, 2);

            grid.network.cutOff(2);
            // Before it has noticed, and on enough nonces that it owns some of them.
            assertThat(Together.run(24, i -> stores.get(2).claim(fresh(0)))).containsOnly(UNAVAILABLE);
            awaitAcceptingAt(0, 1);
            assertThat(stores.get(2).claim(fresh(0))).isEqualTo(UNAVAILABLE);
            assertThat(stores.get(2).ready()).isFalse();

            grid.network.heal();
            awaitAcceptingAt(0, 1, 2);
            database.empty();
        }
    }

    /** Meanwhile, and once more at the end, it replays everything everywhere. */
    private void awaitAcceptingAt(int... members) {
        await().atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofMillis(500))
                .until(() -> {
                    stores.forEach(GridPartitionTest::sweep);
                    boolean all = !Together.run(members.length * 4, i -> accepts(members[i / 4], i % 2 * 50))
                            .contains(false);
                    List<ClaimResult> replays = Together.run(
                            accepted.size() * 3 + 1,
                            i -> i == 0 ? REPLAY : stores.get(i % 3).claim(accepted.get((i - 1) / 3)));
                    assertThat(replays).doesNotContain(FIRST_SIGHT);
                    return all;
                });
    }

    private boolean accepts(int member, int secondsAhead) {
        NonceClaim claim = fresh(secondsAhead);
        boolean first = stores.get(member).ready() && stores.get(member).claim(claim) == FIRST_SIGHT;
        synchronized (accepted) {
            if (first && accepted.add(claim) && accepted.size() > 40) {
                accepted.remove(20);
            }
        }
        return first;
    }

    /** As the background loop does, which tries again after a failure. */
    private static void sweep(ReplayStore store) {
        CompletableFuture.runAsync(store::sweep, work -> new Thread(work).start());
    }

    private static NonceClaim fresh(int secondsAhead) {
        Instant dated = Instant.now().plusSeconds(secondsAhead);
        return new NonceClaim("node/a", Digests.random(16), SchemeName.RFC9421, dated, dated.plusSeconds(300));
    }
}
