package dev.countersign.core.replay;

import dev.countersign.core.TestClock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;

/** A journal in the heap, which outlives the stores that a test starts on it. */
public final class TestJournal implements NonceJournal {
    private final List<NonceClaim> claims = new CopyOnWriteArrayList<>();
    private volatile Instant checkpoint;
    private volatile boolean broken;

    /** A store that started long enough ago to be ready for anything within a window. */
    public static MemoryReplayStore readyStore(TestClock clock) {
        return new TestJournal().startedLongAgo(clock, ReplayStore.DEFAULT_QUOTA);
    }

    public MemoryReplayStore startedLongAgo(TestClock clock, int quota) {
        clock.advance(Duration.ofDays(-1));
        MemoryReplayStore store = new MemoryReplayStore(clock, quota, this);
        clock.advance(Duration.ofDays(1));
        return store;
    }

    public void setBroken(boolean next) {
        broken = next;
    }

    @Override
    public void append(NonceClaim claim) {
        if (broken) {
            throw new IllegalStateException("The disk is full");
        }
        claims.add(claim);
    }

    @Override
    public void checkpoint(Instant time) {
        checkpoint = time;
        claims.removeIf(claim -> claim.timestamp().isBefore(time));
    }

    @Override
    public List<NonceClaim> claims() {
        return List.copyOf(claims);
    }

    @Override
    public Optional<Instant> lastCheckpoint() {
        return Optional.ofNullable(checkpoint);
    }
}
