package dev.countersign.filter.service;

import static dev.countersign.core.replay.ClaimResult.FIRST_SIGHT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.core.TestClock;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.core.replay.TestJournal;
import dev.countersign.core.replay.WaitingClaims;
import dev.countersign.core.service.ServiceCalls;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class WaitingClaimsTest {
    private final TestClock clock = new TestClock();
    private final ReplayStore local = TestJournal.readyStore(clock);

    @Test
    void tenThousandWaitForTheServerAndGoInCallsOf500() throws Exception {
        List<Integer> sizes = new CopyOnWriteArrayList<>();
        CompletableFuture<Void> released = new CompletableFuture<>();
        try (ServerNonces nonces = new ServerNonces(local, batch -> {
            sizes.add(batch.claims().size());
            released.join();
            return new ServiceCalls.NonceResults(
                    Collections.nCopies(batch.claims().size(), FIRST_SIGHT));
        })) {
            WaitingClaims claims = new WaitingClaims(nonces, clock);
            claims.start();
            await().until(() -> sizes.size() == 1);

            claims.assertRoomFor(10_000, () -> released.complete(null));
        } finally {
            released.complete(null);
        }

        assertThat(sizes.subList(1, sizes.size())).hasSize(20).containsOnly(500);
    }
}
