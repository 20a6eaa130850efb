package dev.countersign.bench.inprocess;

import dev.countersign.bench.Run;
import dev.countersign.core.TestClock;
import dev.countersign.core.replay.MemoryReplayStore;
import dev.countersign.core.replay.TestJournal;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.SplittableRandom;

/** Weighs the memory store in its steady state, with expired nonces still in it. */
public final class NonceHeap {
    private static final int LIVE = 3_000_000;
    private static final int SECONDS = 60;

    private NonceHeap() {}

    public static void measure(Run run) {
        run.note(
                "Heap for each of 3 million live nonces: %.1f bytes among 10 nodes, %.1f among 10,000 (goal: 32).",
                bytesPerNonce(10), bytesPerNonce(10_000));
    }

    private static double bytesPerNonce(int nodes) {
        TestClock clock = new TestClock();
        SplittableRandom random = new SplittableRandom(1);
        long before = usedHeap();
        MemoryReplayStore store = TestJournal.readyStore(clock);
        long number = 0;
        for (int second = 0; second < 2 * SECONDS; second++) {
            for (int i = 0; i < LIVE / SECONDS; i++) {
                BenchSite.claimOne(store, "node-" + random.nextInt(nodes), number++, clock.instant());
            }
            clock.advance(Duration.ofSeconds(1));
            if (second % 5 == 0) {
                store.sweep();
            }
        }
        try {
            return (double) (usedHeap() - before) / LIVE;
        } finally {
            Reference.reachabilityFence(store);
        }
    }

    private static long usedHeap() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
