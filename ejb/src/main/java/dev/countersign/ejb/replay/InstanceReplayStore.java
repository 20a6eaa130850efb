package dev.countersign.ejb.replay;

import dev.countersign.core.Settings;
import dev.countersign.core.loop.Threads;
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.MemoryReplayStore;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Sql;
import dev.countersign.ejb.platform.site.BackgroundLoops;
import dev.countersign.ejb.platform.site.Lifecycle;
import dev.countersign.ejb.platform.site.StartedEvent;
import dev.countersign.ejb.replay.instance.DatabaseClock;
import dev.countersign.ejb.replay.instance.InstanceRegistry;
import dev.countersign.ejb.replay.instance.ReplayStoreSettings;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** This instance's replay store, which delegates to the configured kind. Until that is open, nothing can be claimed. */
@ApplicationScoped
public class InstanceReplayStore implements ReplayStore {
    private static final String SETTING = "REPLAY_STORE";

    private volatile @Nullable ReplayStore store;
    private volatile ForgottenTimestamps floors = new ForgottenTimestamps(Map.of());

    @Inject
    Threads threads;

    @Inject
    Settings settings;

    @Inject
    Database database;

    @Inject
    Clock clock;

    @Inject
    BackgroundLoops background;

    @Inject
    InstanceRegistry registry;

    @Inject
    Lifecycle lifecycle;

    /** Early, so that the wait for the store's fence passes while the rest starts. */
    void open(@Observes @Priority(StartedEvent.TRUST + 1) StartedEvent started) {
        StoreKind kind = settings.choice(SETTING, database.isEmbedded() ? StoreKind.MEMORY : StoreKind.DATABASE);
        if (kind != StoreKind.MEMORY && database.isEmbedded()) {
            throw Settings.invalid(
                    SETTING,
                    "is " + kind.label() + ", which needs PostgreSQL. Set COUNTERSIGN_DB_URL, or choose memory.");
        }
        int quota = quota();
        store = switch (kind) {
            case MEMORY -> memory(quota);
            case DATABASE -> database(quota);
            case GRID -> grid(quota);
        };
        floors = Sql.run(database.dataSource(), ForgottenTimestamps::read);
        registry.reportOn(this);
        background.every(Duration.ofSeconds(kind == StoreKind.MEMORY ? 5 : 1), "Sweeping nonces", this::sweep);
    }

    /** The live nonces that one caller may have. */
    public int quota() {
        return settings.count("NONCE_QUOTA", DEFAULT_QUOTA);
    }

    @Override
    public ClaimResult claim(NonceClaim claim) {
        ReplayStore open = store;
        if (open == null || !registry.mayServe()) {
            return ClaimResult.UNAVAILABLE;
        }
        if (floors.covers(claim.scheme(), claim.timestamp())) {
            return floors.covers(claim.scheme(), thisSecond())
                    ? ClaimResult.UNAVAILABLE
                    : ClaimResult.POSSIBLY_FORGOTTEN;
        }
        ClaimResult result = open.claim(claim);
        // Again, since the process may have been paused in between.
        return registry.mayServe() ? result : ClaimResult.UNAVAILABLE;
    }

    @Override
    public Optional<Instant> roomAt(String scope) {
        return Optional.ofNullable(store).flatMap(open -> open.roomAt(scope));
    }

    @Override
    public boolean ready() {
        ReplayStore open = store;
        return open != null && registry.mayServe() && open.ready() && !floors.coverAll(thisSecond());
    }

    /** Also present while only some schemes have to wait, although the store is then ready. */
    @Override
    public Optional<String> obstacle() {
        if (!floors.latest().isBefore(thisSecond())) {
            return Optional.of("After a restore or a change of the replay store, the site waits until "
                    + floors.latest().truncatedTo(ChronoUnit.SECONDS).plusSeconds(1)
                    + " at the latest, so that no earlier request can be replayed.");
        }
        return Optional.empty();
    }

    @Override
    public double quotaUsed() {
        return Optional.ofNullable(store).map(ReplayStore::quotaUsed).orElse(0.0);
    }

    @Override
    public void sweep() {
        Optional.ofNullable(store).ifPresent(ReplayStore::sweep);
    }

    private ReplayStore memory(int quota) {
        enter(StoreKind.MEMORY, "");
        return new MemoryReplayStore(clock, quota, new DatabaseJournal(database));
    }

    private ReplayStore database(int quota) {
        enter(StoreKind.DATABASE, "");
        return table(siteClock(), quota);
    }

    private ReplayStore grid(int quota) {
        GridMembers members = GridMembers.of(settings);
        enter(StoreKind.GRID, members.listed());
        Grid grid = Grid.join(members, "countersign-" + registry.era(), threads);
        lifecycle.atClose(grid::close);
        DatabaseClock time = siteClock();
        return new GridReplayStore(grid, table(time, Integer.MAX_VALUE), time, quota);
    }

    private DatabaseReplayStore table(DatabaseClock siteClock, int quota) {
        // The slower of two clocks, so that one that runs ahead expires nothing early.
        InstantSource time = () -> Collections.min(List.of(clock.instant(), siteClock.instant()));
        DatabaseReplayStore table = new DatabaseReplayStore(database.dataSource(), time, quota, threads);
        lifecycle.atClose(table::close);
        return table;
    }

    private DatabaseClock siteClock() {
        DatabaseClock time = new DatabaseClock(database.dataSource());
        background.every(Duration.ofSeconds(10), "Reading the database's clock", time::synchronise);
        return time;
    }

    /** How a caller that dates in whole seconds would date a request now. */
    private Instant thisSecond() {
        return clock.instant().truncatedTo(ChronoUnit.SECONDS);
    }

    private void enter(StoreKind kind, String detail) {
        registry.enter(
                new ReplayStoreSettings(kind.label(), detail, kind != StoreKind.MEMORY),
                em -> StoreMigration.to(kind, em, clock.instant()));
    }
}
