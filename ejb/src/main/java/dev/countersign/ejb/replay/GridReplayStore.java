package dev.countersign.ejb.replay;

import com.hazelcast.map.IMap;
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.MemoryReplayStore;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.replay.ReplayStore;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Claims nonces in Hazelcast, with a synchronous copy on every member. Whenever data may have been lost, it acts like
 * the memory store after a restart: it refuses requests dated before a new cut-off time (the fence), and loads the few
 * nonces dated further ahead from the database.
 */
final class GridReplayStore implements ReplayStore {
    private static final Logger LOG = Logger.getLogger(GridReplayStore.class.getName());

    /** The state of the grid that this member has verified: it has every nonce dated from the fence on. */
    private record Footing(long upheavals, GridLossDetector marks, GridRetentions retentions, Instant fence) {}

    private final AtomicReference<@Nullable Footing> footing = new AtomicReference<>();
    private final Grid grid;
    private final DatabaseReplayStore ahead;
    private final InstantSource time;
    private final NonceQuota quota;

    /** The time must be the same on every member. Nothing is claimed before a sweep that finds a majority. */
    GridReplayStore(Grid grid, DatabaseReplayStore ahead, InstantSource time, int quota) {
        this.grid = grid;
        this.ahead = ahead;
        this.time = time;
        this.quota = new NonceQuota(quota);
    }

    @Override
    public ClaimResult claim(NonceClaim claim) {
        Footing known = footing.get();
        if (known == null || !holds(known)) {
            return ClaimResult.UNAVAILABLE;
        }
        if (claim.timestamp().isBefore(known.fence())) {
            return ClaimResult.POSSIBLY_FORGOTTEN;
        }
        UUID id = NonceSql.id(claim);
        return grid.call(() -> quota.within(claim, time.instant(), () -> claim(known, id, claim), () -> isLive(id)));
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
        Footing known = footing.get();
        return known != null && holds(known) && !time.instant().isBefore(known.fence());
    }

    @Override
    public synchronized void sweep() {
        quota.sweep(time.instant());
        Footing known = footing.get();
        if (known != null && holds(known) && !known.marks().areIntact()) {
            lose(known, "The grid has lost data");
        }
        if (footing.get() == null && grid.hasMajority()) {
            footing.set(establish());
        }
        ahead.sweep();
    }

    private ClaimResult claim(Footing known, UUID id, NonceClaim claim) {
        if (!put(known.retentions(), id, claim)) {
            return ClaimResult.REPLAY;
        }
        Instant now = time.instant();
        ClaimResult result = claim.timestamp().isAfter(now.plus(MemoryReplayStore.LEAD))
                ? ahead.claim(claim)
                : ClaimResult.FIRST_SIGHT;
        boolean young = GridRetentions.isYoung(claim, now);
        if (!young && known.retentions().mayHaveDropped(claim, now)) {
            return ClaimResult.POSSIBLY_FORGOTTEN;
        }
        // Checked last, so that it covers all that was read and written above.
        if (!known.marks().isIntact(GridLossDetector.shard(id))
                || (!young && !known.marks().isIntact(GridRetentions.SHARD))) {
            lose(known, "The grid has lost data");
            return ClaimResult.UNAVAILABLE;
        }
        return holds(known) ? result : ClaimResult.UNAVAILABLE;
    }

    /** As in the database, only a later request of the same scheme can take the place of an expired one. */
    private boolean put(GridRetentions retentions, UUID id, NonceClaim claim) {
        Instant now = time.instant();
        retentions.record(claim, now);
        IMap<String, long[]> map = grid.map();
        String key = GridLossDetector.key(id, GridLossDetector.shard(id));
        long[] entry = {
            claim.expires().toEpochMilli(),
            claim.timestamp().toEpochMilli(),
            claim.scheme().label().hashCode()
        };
        // Hazelcast counts in whole seconds, and takes zero to mean for ever.
        long seconds =
                Math.max(0, Duration.between(now, claim.expires()).toSeconds()) + GridRetentions.MARGIN.toSeconds() + 3;
        long[] held = map.putIfAbsent(key, entry, seconds, TimeUnit.SECONDS);
        return held == null
                || (held[0] < now.toEpochMilli()
                        && held[1] < entry[1]
                        && held[2] == entry[2]
                        && map.replace(key, held, entry)
                        && map.setTtl(key, seconds, TimeUnit.SECONDS));
    }

    private boolean isLive(UUID id) {
        long[] held = grid.map().get(GridLossDetector.key(id, GridLossDetector.shard(id)));
        return held != null && held[0] >= time.millis();
    }

    private Footing establish() {
        long upheavals = grid.upheavals();
        GridLossDetector marks = new GridLossDetector(grid.map());
        GridRetentions retentions = new GridRetentions(grid.map());
        Instant fence = time.instant().plus(ForgottenTimestamps.UNWRITTEN);
        ahead.datedFrom(fence).forEach(claim -> put(retentions, NonceSql.id(claim), claim));
        // A caller that dates in whole seconds is then served from the moment that the store is ready.
        Instant second = fence.plusSeconds(1).truncatedTo(ChronoUnit.SECONDS);
        LOG.info("The grid has a majority. Requests dated from " + second + " are verified.");
        return new Footing(upheavals, marks, retentions, second);
    }

    /** A member that was in a minority may hold an old copy, and cannot tell from its marks. */
    private boolean holds(Footing known) {
        if (!grid.hasMajority() || grid.upheavals() != known.upheavals()) {
            lose(known, "This member has lost touch with the majority of the grid");
        }
        return known.equals(footing.get());
    }

    private void lose(Footing known, String why) {
        if (footing.compareAndSet(known, null)) {
            LOG.warning(why + ", so requests get 503 until it is safe again.");
        }
    }
}
