package dev.countersign.ejb.trust;

import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.access.Actor;
import dev.countersign.ejb.database.Database;
import dev.countersign.ejb.site.Settings;
import dev.countersign.ejb.site.SiteState;
import dev.countersign.ejb.site.Started;
import dev.countersign.ejb.site.Vault;
import dev.countersign.ejb.timer.Background;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Event;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Holds this instance's snapshot and changes trust. Instances learn of each other's changes by polling one counter, so
 * there is no notification to lose.
 */
@ApplicationScoped
public class TrustStore {
    private static final Duration POLL = Duration.ofMillis(400);

    private final Lock catchingUp = new ReentrantLock();
    private volatile Revision current = new Revision(-1, TrustSnapshot.EMPTY, List.of());
    private volatile long goodUntilMillis;
    private volatile Duration maxAge = Duration.ZERO;

    @Inject
    Database database;

    @Inject
    Vault vault;

    @Inject
    Settings settings;

    @Inject
    Clock clock;

    @Inject
    Background background;

    @Inject
    Event<Changing> changing;

    @Inject
    Event<Revision> moved;

    void load(@Observes @Priority(Started.TRUST) Started started) {
        maxAge = settings.duration("SNAPSHOT_MAX_AGE", Duration.ofSeconds(60));
        refresh();
        background.every(POLL, "Following trust", this::refresh);
    }

    /** The latest snapshot, however old. Runs no SQL. */
    public TrustSnapshot snapshot() {
        return current.trust();
    }

    /** The latest snapshot with its number. */
    public Revision revision() {
        return current;
    }

    /** Whether the database confirmed the snapshot recently enough to let requests in on it. */
    public boolean isFresh() {
        return clock.millis() < goodUntilMillis;
    }

    /** How long a snapshot stays fresh without the database. */
    public Duration maxAge() {
        return maxAge;
    }

    /** Changes trust in one transaction. The change holds on this instance when the call returns. */
    public <T> T edit(Actor actor, Function<TrustEdit, T> work) {
        T result = database.transaction(em -> {
            SiteState site = SiteState.lock(em);
            Revision known = current;
            TrustSnapshot trust = known.number() == site.revision()
                    ? known.trust()
                    : advance(known.trust(), TrustTable.since(em, known.number(), vault));
            // The database keeps microseconds, and a value should read back as it was written.
            Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
            return work.apply(new TrustEdit(em, site, trust, actor, now, vault, changing::fire));
        });
        refresh();
        return result;
    }

    /** As {@link #edit}, for work without a result. */
    public void change(Actor actor, Consumer<TrustEdit> work) {
        edit(actor, edit -> {
            work.accept(edit);
            return true;
        });
    }

    /** Every entry, tombstones included, that was written after a revision; -1 gives them all. */
    public List<StampedChange> since(EntityManager em, long revision) {
        return TrustTable.since(em, revision, vault);
    }

    /** Brings the snapshot up to the database. */
    public void refresh() {
        catchingUp.lock();
        try {
            long asked = clock.millis();
            Revision next = database.read(this::readOn);
            boolean changed = next.number() != current.number();
            current = new Revision(next.number(), next.trust(), List.of());
            goodUntilMillis = asked + maxAge.toMillis();
            if (changed) {
                moved.fire(next);
            }
        } finally {
            catchingUp.unlock();
        }
    }

    /** Reads until the revision stands still, so that the snapshot never holds half of a transaction. */
    private Revision readOn(EntityManager em) {
        long reached = current.number();
        List<StampedChange> changes = new ArrayList<>();
        for (long latest = SiteState.revision(em); latest != reached; latest = SiteState.revision(em)) {
            changes.addAll(TrustTable.since(em, reached, vault));
            reached = latest;
            em.clear();
        }
        return new Revision(reached, advance(current.trust(), changes), changes);
    }

    private static TrustSnapshot advance(TrustSnapshot trust, List<StampedChange> changes) {
        return changes.isEmpty()
                ? trust
                : trust.with(changes.stream().map(StampedChange::change).toList());
    }
}
