package dev.countersign.ejb.replay;

import dev.countersign.core.ProblemException;
import dev.countersign.core.loop.Threads;
import dev.countersign.core.replay.ClaimQueue;
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.ejb.platform.database.Sql;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;

/** Claims nonces in PostgreSQL, many in one statement. Each is answered after its commit. */
final class DatabaseReplayStore implements ReplayStore, AutoCloseable {
    private static final int MAX_BATCH = 500;

    private final AtomicBoolean answering = new AtomicBoolean(true);
    private final DataSource database;
    private final InstantSource time;
    private final NonceQuota quota;
    private final NonceTableRotation tableRotation;
    private final ClaimQueue queue;

    DatabaseReplayStore(DataSource database, InstantSource time, int quota, Threads threads) {
        this.database = database;
        this.time = time;
        this.quota = new NonceQuota(quota);
        tableRotation = new NonceTableRotation(database);
        queue = new ClaimQueue(threads.named("Claiming nonces"), MAX_BATCH, this::write);
    }

    @Override
    public ClaimResult claim(NonceClaim claim) {
        Instant now = time.instant();
        try {
            return quota.within(
                    claim,
                    now,
                    () -> queue.claim(claim),
                    () -> Sql.run(database, sql -> NonceSql.isLive(sql, claim, now)));
        } catch (ProblemException outage) {
            return ClaimResult.UNAVAILABLE;
        }
    }

    @Override
    public Optional<Instant> roomAt(String scope) {
        return quota.roomAt(scope);
    }

    @Override
    public double quotaUsed() {
        return quota.used();
    }

    @Override
    public boolean ready() {
        return answering.get();
    }

    @Override
    public void sweep() {
        quota.sweep(time.instant());
        try {
            tableRotation.turnIfDue(time.instant());
            answering.set(true);
        } catch (ProblemException outage) {
            answering.set(false);
            throw outage;
        }
    }

    /** The stored nonces of requests dated at or after a time. */
    List<NonceClaim> datedFrom(Instant from) {
        return Sql.run(database, sql -> NonceSql.datedFrom(sql, from));
    }

    @Override
    public void close() {
        queue.close();
    }

    private List<ClaimResult> write(List<NonceClaim> batch) {
        try {
            List<ClaimResult> results = Sql.run(database, sql -> NonceSql.claim(sql, batch, time.instant()));
            answering.set(true);
            return results;
        } catch (RuntimeException e) {
            answering.set(false);
            throw e;
        }
    }
}
