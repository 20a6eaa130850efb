package dev.countersign.ejb.gossip;

import dev.countersign.core.Text;
import dev.countersign.ejb.timer.Background;
import dev.countersign.ejb.timer.Task;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** The thread that gossips with one peer, so that a slow peer delays no other. */
final class Link {
    private final ScheduledExecutorService thread;
    private final AtomicBoolean prompted = new AtomicBoolean();
    private final Runnable promptedRound;

    /** {@code round} is told whether it is a regular one. */
    Link(String peer, Duration interval, Consumer<Boolean> round) {
        String name = "Gossip with " + Text.quote(peer);
        thread = Executors.newSingleThreadScheduledExecutor(Background.threads(name));
        promptedRound = new Task(name, () -> {
            prompted.set(false);
            round.accept(false);
        });
        Future<?> unused = thread.scheduleWithFixedDelay(
                new Task(name, () -> round.accept(true)), 0, interval.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Starts a round now. Any number of changes during one round prompt a single further one. */
    synchronized void prompt() {
        if (!thread.isShutdown() && prompted.compareAndSet(false, true)) {
            thread.execute(promptedRound);
        }
    }

    /** Does not interrupt, since that would close H2's file. */
    synchronized void close() {
        thread.shutdown();
    }

    void awaitClosed(long deadlineNanos) throws InterruptedException {
        thread.awaitTermination(deadlineNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
    }
}
