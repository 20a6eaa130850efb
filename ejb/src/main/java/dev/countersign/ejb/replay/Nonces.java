package dev.countersign.ejb.replay;

import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.MemoryReplayStore;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.ejb.database.Database;
import dev.countersign.ejb.site.Settings;
import dev.countersign.ejb.site.Started;
import dev.countersign.ejb.timer.Background;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** This instance's replay store. Until that is open, nothing can be claimed. */
@ApplicationScoped
public class Nonces implements ReplayStore {
    private volatile @Nullable ReplayStore store;

    @Inject
    Settings settings;

    @Inject
    Database database;

    @Inject
    Clock clock;

    @Inject
    Background background;

    /** Early, so that the wait for the memory store's fence passes while the rest starts. */
    void open(@Observes @Priority(Started.TRUST - 1) Started started) {
        store = new MemoryReplayStore(
                clock, settings.count("NONCE_QUOTA", DEFAULT_QUOTA), new DatabaseJournal(database));
        background.every(Duration.ofSeconds(5), "Sweeping nonces", this::sweep);
    }

    @Override
    public ClaimResult claim(NonceClaim claim) {
        ReplayStore open = store;
        return open == null ? ClaimResult.UNAVAILABLE : open.claim(claim);
    }

    @Override
    public boolean ready() {
        ReplayStore open = store;
        return open != null && open.ready();
    }

    @Override
    public void sweep() {
        Optional.ofNullable(store).ifPresent(ReplayStore::sweep);
    }
}
