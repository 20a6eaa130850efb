package dev.countersign.ejb.trust;

import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.core.heartbeat.NodeChangeLog;
import dev.countersign.core.loop.Loop;
import dev.countersign.core.quorum.Ballot;
import dev.countersign.core.quorum.Proposal;
import dev.countersign.core.trust.ScopeRules;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.workload.WorkloadTrust;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.BackgroundLoops;
import dev.countersign.ejb.platform.site.SiteState;
import dev.countersign.ejb.platform.site.StartedEvent;
import dev.countersign.ejb.platform.site.Vault;
import dev.countersign.ejb.security.access.Actor;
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
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Holds this instance's snapshot and changes trust. Instances learn of each other's changes by polling one counter, so
 * there is no notification to lose.
 */
@ApplicationScoped
public class TrustStore {
    private static final Duration POLL = Duration.ofMillis(400);

    private static final int MAX_BALLOTS = 3;
    private static final Logger LOG = Logger.getLogger(TrustStore.class.getName());

    /** How long an edit waits for the lock. The database's own limit is shorter than the largest import may take. */
    private static final Duration LOCK_WAIT = Duration.ofSeconds(90);

    private static final int MAX_LOCK_TRIES = 9;

    private final String run = HexFormat.of().formatHex(Digests.random(8));
    private final Lock catchingUp = new ReentrantLock();
    private final RefreshWaiters waiters = new RefreshWaiters();
    private volatile TrustRevision current = unread();
    private volatile long goodUntilMillis;
    private volatile Duration maxAge = Duration.ZERO;
    private volatile @Nullable Loop following;

    @Inject
    Database database;

    @Inject
    Vault vault;

    @Inject
    Settings settings;

    @Inject
    Clock clock;

    @Inject
    BackgroundLoops background;

    @Inject
    WorkloadTrustSource workloads;

    @Inject
    Event<TrustChangeEvent> changing;

    @Inject
    Event<TrustRevision> moved;

    @Inject
    Event<Ballot> ballots;

    @Inject
    SiteIds sites;

    void load(@Observes @Priority(StartedEvent.TRUST) StartedEvent started) {
        maxAge = settings.duration("SNAPSHOT_MAX_AGE", Duration.ofSeconds(60));
        refresh();
        following = background.every(POLL, "Following trust", this::refresh);
    }

    /** The latest snapshot, however old. Runs no SQL. */
    public TrustSnapshot snapshot() {
        return current.trust();
    }

    /** The latest snapshot with its number. */
    public TrustRevision revision() {
        return current;
    }

    /** Whether the database confirmed the snapshot recently enough to let requests in on it, and we still follow it. */
    public boolean isFresh() {
        Loop loop = following;
        return clock.millis() < goodUntilMillis && (loop == null || !loop.isStalled());
    }

    /** How long a snapshot stays fresh without the database. */
    public Duration maxAge() {
        return maxAge;
    }

    /**
     * Changes trust in one transaction. The change holds on this instance when the call returns. Work that needs other
     * sites' votes is rolled back and run again after them, so it must have no effect outside the transaction.
     */
    public <T> T edit(Actor actor, Function<TrustEdit, T> work) {
        return edit(actor, em -> {}, work);
    }

    /**
     * As {@link #edit(Actor, Function)}, for a large change.
     *
     * @param beforeLock runs in the same transaction before other edits are locked out, to write rows that none of them touches
     */
    public <T> T edit(Actor actor, Consumer<EntityManager> beforeLock, Function<TrustEdit, T> work) {
        Set<Proposal> approved = new HashSet<>();
        for (int held = 0; held < MAX_BALLOTS; held++) {
            try {
                Committed<T> committed = locked(beforeLock, (em, site) -> attempt(em, site, actor, work, approved));
                follow(committed.news());
                return committed.result();
            } catch (VotesNeededException e) {
                // The observer throws unless the change may go on.
                ballots.fire(e.ballot());
                approved.addAll(e.ballot().motions());
            }
        }
        throw ProblemException.conflict("Trust kept changing while the sites voted. Try again.");
    }

    /** Runs a transaction that holds the site's lock, and tries again if it timed out while it waited for the lock. */
    private <T> T locked(Consumer<EntityManager> beforeLock, BiFunction<EntityManager, SiteState, T> work) {
        long deadline = System.nanoTime() + LOCK_WAIT.toNanos();
        for (int tries = 1; ; tries++) {
            AtomicBoolean waiting = new AtomicBoolean();
            try {
                return database.transaction(em -> {
                    beforeLock.accept(em);
                    waiting.set(true);
                    SiteState site = SiteState.lock(em);
                    waiting.set(false);
                    return work.apply(em, site);
                });
            } catch (ProblemException e) {
                if (!waiting.get() || tries == MAX_LOCK_TRIES || System.nanoTime() - deadline > 0) {
                    throw e;
                }
            }
        }
    }

    private <T> Committed<T> attempt(
            EntityManager em, SiteState site, Actor actor, Function<TrustEdit, T> work, Set<Proposal> approved) {
        vault.follow(site);
        TrustRevision known = current;
        News missed = known.number() == site.revision()
                ? new News(known, known.number(), List.of(), known.trust())
                : readOn(em, known);
        TrustSnapshot trust = missed.trust();
        // The database keeps microseconds, and a value should read back as it was written.
        Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
        TrustEdit edit =
                new TrustEdit(em, site, run, trust, actor, now, vault, changing::fire, scopeRules(em, actor, trust));
        T result = work.apply(edit);
        if (!approved.containsAll(edit.proposals())) {
            throw new VotesNeededException(new Ballot(List.copyOf(edit.proposals())));
        }
        List<TimestampedChange> changes = new ArrayList<>(missed.changes());
        changes.addAll(edit.written());
        TrustSnapshot after = edit.revision() == missed.number() ? trust : withWorkloads(em, edit.trust());
        return new Committed<>(result, new News(missed.from(), edit.revision(), changes, after));
    }

    /** For a preview: refuses these changes if an edit by the actor would. */
    public void checkScope(Actor actor, TrustSnapshot basis, List<TrustChange> changes) {
        ScopeRules rules = database.read(em -> Optional.ofNullable(scopeRules(em, actor, basis)))
                .orElse(null);
        if (rules == null) {
            return;
        }
        TrustSnapshot trust = basis;
        for (TrustChange change : changes) {
            trust = trust.with(rules.admit(change, trust));
        }
    }

    private @Nullable ScopeRules scopeRules(EntityManager em, Actor actor, TrustSnapshot basis) {
        return actor.limits().isEmpty() ? null : new ScopeRules(actor.limits(), basis, sites.siteIds(em)::contains);
    }

    /** The edit has been committed, so nothing here may fail it. If it cannot be read back, it is applied as it was written. */
    private void follow(News committed) {
        catchingUp.lock();
        try {
            try {
                refresh();
            } finally {
                if (current.number() < committed.number()) {
                    publish(committed);
                }
            }
        } catch (RuntimeException e) {
            LOG.log(Level.WARNING, "A change of trust was saved, but could not be read back", e);
        } finally {
            catchingUp.unlock();
        }
    }

    /** As {@link #edit}, for work without a result. */
    public void change(Actor actor, Consumer<TrustEdit> work) {
        edit(actor, edit -> {
            work.accept(edit);
            return true;
        });
    }

    /** Every entry, tombstones included, that was written after a revision; -1 gives them all. */
    public List<TimestampedChange> since(EntityManager em, long revision) {
        return TrustTable.since(em, revision, vault);
    }

    /** Updates the snapshot from the database. */
    public void refresh() {
        catchingUp.lock();
        try {
            long asked = clock.millis();
            long poll = waiters.begin();
            News news = database.read(em -> readOn(em, current));
            try {
                publish(news);
            } finally {
                if (current.number() == news.number()) {
                    goodUntilMillis = asked + maxAge.toMillis();
                    waiters.end(poll);
                }
            }
        } finally {
            catchingUp.unlock();
        }
    }

    /**
     * Waits, without SQL, until the snapshot is as new as the database was at this call. It is for a node that says it has seen a
     * later revision, which may be untrue.
     */
    public void awaitNextPoll(String node) {
        waiters.awaitNext(node);
    }

    private void publish(News news) {
        if (news.number() != current.number()) {
            NodeChangeLog log = news.log();
            current = new TrustRevision(log, List.of());
            moved.fire(new TrustRevision(log, news.changes()));
        }
    }

    private static TrustRevision unread() {
        return new TrustRevision(NodeChangeLog.empty(), List.of());
    }

    /** Reads until the revision stops changing, so that the snapshot never holds half of a transaction. */
    private News readOn(EntityManager em, TrustRevision known) {
        long latest = SiteState.revision(em);
        // Tombstones may have expired while this instance was cut off, and then it must start from nothing.
        TrustRevision from =
                latest != known.number() && ForgottenRow.of(em).revision() > known.number() ? unread() : known;
        long reached = from.number();
        List<TimestampedChange> changes = new ArrayList<>();
        TrustSnapshot trust = from.trust();
        while (latest != reached) {
            int applied = changes.size();
            TrustTable.rows(em, reached).forEach(row -> {
                changes.add(new TimestampedChange(row.change(vault), row.stamp(), row.revision()));
                em.detach(row);
            });
            List<TrustChange> read = changes.stream()
                    .skip(applied)
                    .map(TimestampedChange::change)
                    .toList();
            trust = withWorkloads(em, read.isEmpty() ? trust : trust.with(read));
            reached = latest;
            latest = SiteState.revision(em);
        }
        return new News(from, reached, changes, trust);
    }

    /** Runs no SQL at a site without join rules. */
    private TrustSnapshot withWorkloads(EntityManager em, TrustSnapshot trust) {
        WorkloadTrust now = trust.joinRules().isEmpty() ? WorkloadTrust.NONE : workloads.read(em, trust);
        return now.equals(trust.workloads()) ? trust : trust.with(new TrustChange.OfWorkloads(now));
    }

    /** The changes that lead from one revision to a later one. */
    private record News(TrustRevision from, long number, List<TimestampedChange> changes, TrustSnapshot trust) {
        NodeChangeLog log() {
            return from.log()
                    .advance(
                            trust(),
                            number,
                            changes.stream()
                                    .filter(one -> one.change().aboutNode())
                                    .collect(Collectors.toMap(
                                            one -> one.change().key(), TimestampedChange::revision, Math::max)));
        }
    }

    private record Committed<T>(T result, News news) {}
}
