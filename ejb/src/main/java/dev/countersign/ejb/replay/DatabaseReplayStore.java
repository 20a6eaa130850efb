package dev.countersign.ejb.replay;

import dev.countersign.core.ProblemException;
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.ejb.database.Sql;
import dev.countersign.ejb.timer.Background;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Logger;
import javax.sql.DataSource;

/**
 * Claims nonces in PostgreSQL. The claims that arrive while a statement is under way go into the next one together, and
 * each is answered after its commit.
 */
final class DatabaseReplayStore implements ReplayStore, AutoCloseable {
    /** One can fill its batch while the other waits for the disk. */
    private static final int WRITERS = 2;

    private static final int MAX_BATCH = 500;
    private static final int MAX_WAITING = 10_000;
    private static final Logger LOG = Logger.getLogger(DatabaseReplayStore.class.getName());

    private record Waiting(UUID id, NonceClaim claim, CompletableFuture<ClaimResult> answer) {}

    private final BlockingQueue<Waiting> queue = new LinkedBlockingQueue<>(MAX_WAITING);
    private final ExecutorService writers =
            Executors.newFixedThreadPool(WRITERS, Background.threads("Claiming nonces"));
    private final AtomicBoolean answering = new AtomicBoolean(true);
    private final DataSource database;
    private final InstantSource time;
    private final Quota quota;
    private final Generations generations;

    DatabaseReplayStore(DataSource database, InstantSource time, int quota) {
        this.database = database;
        this.time = time;
        this.quota = new Quota(quota);
        generations = new Generations(database);
        for (int i = 0; i < WRITERS; i++) {
            writers.execute(this::writeUntilClosed);
        }
    }

    @Override
    public ClaimResult claim(NonceClaim claim) {
        Instant now = time.instant();
        try {
            return quota.within(
                    claim,
                    now,
                    () -> enqueue(claim),
                    () -> Sql.run(database, sql -> NonceTables.isLive(sql, claim, now)));
        } catch (ProblemException outage) {
            return ClaimResult.UNAVAILABLE;
        }
    }

    @Override
    public boolean ready() {
        return answering.get();
    }

    @Override
    public void sweep() {
        quota.sweep(time.instant());
        try {
            generations.turnIfDue(time.instant());
            answering.set(true);
        } catch (ProblemException outage) {
            answering.set(false);
            throw outage;
        }
    }

    /** The stored nonces of requests dated at or after a time. */
    List<NonceClaim> datedFrom(Instant from) {
        return Sql.run(database, sql -> NonceTables.datedFrom(sql, from));
    }

    @Override
    public void close() {
        writers.shutdownNow();
    }

    private ClaimResult enqueue(NonceClaim claim) {
        Waiting waiting = new Waiting(NonceTables.id(claim), claim, new CompletableFuture<>());
        return queue.offer(waiting) ? Patience.await(waiting.answer()) : ClaimResult.UNAVAILABLE;
    }

    private void writeUntilClosed() {
        try {
            while (!writers.isShutdown()) {
                List<Waiting> batch = new ArrayList<>(List.of(queue.take()));
                queue.drainTo(batch, MAX_BATCH - 1);
                batch.removeIf(waiting -> waiting.answer().isCancelled());
                write(batch);
            }
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }

    private void write(List<Waiting> batch) {
        Map<UUID, NonceClaim> claims = new LinkedHashMap<>();
        batch.forEach(waiting -> claims.putIfAbsent(waiting.id(), waiting.claim()));
        try {
            Map<UUID, ClaimResult> results =
                    new HashMap<>(Sql.run(database, sql -> NonceTables.claim(sql, claims, time.instant())));
            answering.set(true);
            // Of equal nonces in one batch, only the first was sent.
            batch.forEach(waiting -> waiting.answer()
                    .complete(Objects.requireNonNullElse(results.remove(waiting.id()), ClaimResult.REPLAY)));
        } catch (RuntimeException e) {
            if (answering.getAndSet(false)) {
                LOG.warning("Nonces cannot be claimed, so requests get 503: " + e.getMessage());
            }
            batch.forEach(waiting -> waiting.answer().complete(ClaimResult.UNAVAILABLE));
        }
    }
}
