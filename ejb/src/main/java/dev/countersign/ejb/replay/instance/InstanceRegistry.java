package dev.countersign.ejb.replay.instance;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.BackgroundLoops;
import dev.countersign.ejb.platform.site.Lifecycle;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.platform.site.SiteState;
import dev.countersign.ejb.platform.site.Vault;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Keeps instances that would not see each other's nonces from serving at the same time. Each serves on a permit that
 * its heartbeat renews, and a new one with other {@link ReplayStoreSettings} waits until those permits have expired.
 */
@ApplicationScoped
public class InstanceRegistry {
    static final Duration INTERVAL = Duration.ofSeconds(5);

    private static final Logger LOG = Logger.getLogger(InstanceRegistry.class.getName());
    private static final Duration KEPT = Duration.ofHours(1);
    private static final Duration LOOK_AGAIN = Duration.ofMillis(250);

    /** By {@link System#nanoTime}, just before the permit was last asked for. */
    private volatile long renewed = System.nanoTime();

    private volatile Duration permit = Duration.ZERO;
    private volatile UUID era = UUID.randomUUID();
    private volatile String store = "";
    private volatile boolean embedded;
    private volatile @Nullable ReplayStore nonces;

    @Inject
    Database database;

    @Inject
    Site site;

    @Inject
    Vault vault;

    @Inject
    TrustStore trust;

    @Inject
    BackgroundLoops background;

    @Inject
    Lifecycle lifecycle;

    /**
     * Adds this instance, or refuses to.
     *
     * @param handOver runs when the site's replay store settings change, once no instance with the old ones can serve
     */
    public void enter(ReplayStoreSettings mine, Consumer<EntityManager> handOver) {
        embedded = database.isEmbedded();
        store = mine.store();
        // As long as it may verify without the database, and never less than three heartbeats.
        permit = Collections.max(List.of(trust.maxAge(), INTERVAL.multipliedBy(3)));
        Map<UUID, Instant> firstSeen = new HashMap<>();
        while (!database.transaction(em -> admit(em, mine, handOver, firstSeen))) {
            LockSupport.parkNanos(LOOK_AGAIN.toNanos());
        }
        lifecycle.atClose(this::leave);
        renew();
        background.every(INTERVAL, "The instance's heartbeat", this::renew);
    }

    /** Adds the state of this instance's replay store to its heartbeats. */
    public void reportOn(ReplayStore opened) {
        nonces = opened;
    }

    /** What this instance has to report now. */
    InstanceCondition condition() {
        ReplayStore open = nonces;
        Optional<String> obstacle = Optional.ofNullable(open).flatMap(ReplayStore::obstacle);
        if (!trust.isFresh()) {
            obstacle = Optional.of("It no longer follows the changes in the database.");
        } else if (obstacle.isEmpty() && (open == null || !open.ready())) {
            obstacle = Optional.of("Its replay store is not ready.");
        }
        return new InstanceCondition(
                obstacle.orElse(null), vault.problem().orElse(null), open == null ? 0 : open.quotaUsed());
    }

    /** Whether the permit holds. Runs no SQL. */
    public boolean mayServe() {
        return embedded || System.nanoTime() - renewed < permit.toNanos();
    }

    /** Identifies the group of instances that serve together. */
    public UUID era() {
        return era;
    }

    /** Sends one heartbeat, which renews the permit. */
    public void renew() {
        vault.keep(database.read(em -> SiteState.find(em).orElseThrow().masterKeyId()));
        Optional<String> nextKey = vault.offeredKeyId();
        long asked = System.nanoTime();
        database.write(em -> {
            ReplayStateRow state = ReplayStateRow.lock(em);
            if (!era.equals(state.era)) {
                throw ProblemException.conflict(
                        "Another instance took over while this one was silent, so it accepts no request. Restart it.");
            }
            Instant now = databaseTime(em);
            record(em, now, nextKey);
            em.createQuery("delete from InstanceRow where servesUntil < :limit")
                    .setParameter("limit", now.minus(KEPT))
                    .executeUpdate();
        });
        renewed = asked;
    }

    static Instant databaseTime(EntityManager em) {
        return em.createQuery("select instant", Instant.class).getSingleResult();
    }

    private boolean admit(
            EntityManager em,
            ReplayStoreSettings mine,
            Consumer<EntityManager> handOver,
            Map<UUID, Instant> firstSeen) {
        ReplayStateRow state = ReplayStateRow.lock(em);
        boolean same = mine.text().equals(state.arrangement);
        if (!same || !mine.shared()) {
            // Only one process can open the embedded database, so the earlier ones have ended.
            List<InstanceRow> rivals = embedded ? List.of() : InstanceRow.serving(em);
            rivals.forEach(rival -> watch(rival, firstSeen, same ? alone(rival) : differs(rival, state, mine)));
            if (!rivals.isEmpty()) {
                return false;
            }
            em.createQuery("delete from InstanceRow").executeUpdate();
            if (!same && state.arrangement != null) {
                handOver.accept(em);
            }
            state.arrangement = mine.text();
            state.era = UUID.randomUUID();
        }
        era = Objects.requireNonNull(state.era);
        record(em, databaseTime(em), vault.offeredKeyId());
        return true;
    }

    /** A conflicting instance that renews its permit is alive. One that does not may be dead or only cut off. */
    private static void watch(InstanceRow rival, Map<UUID, Instant> firstSeen, String refusal) {
        Instant before = firstSeen.putIfAbsent(rival.id(), rival.servesUntil());
        if (before == null) {
            LOG.info("An instance on " + rival.host() + " may be serving until " + rival.servesUntil()
                    + ". Waiting to see whether it has ended.");
        } else if (!before.equals(rival.servesUntil())) {
            throw Settings.invalid("REPLAY_STORE", refusal);
        }
    }

    private static String alone(InstanceRow rival) {
        return "is memory, which serves one instance, and another is running on " + rival.host()
                + ". Stop it, or use database or grid on both.";
    }

    private static String differs(InstanceRow rival, ReplayStateRow state, ReplayStoreSettings mine) {
        return "is " + mine.text() + ", and the instance on " + rival.host() + " uses " + state.arrangement
                + ". To change the store, stop every instance first.";
    }

    private void record(EntityManager em, Instant now, Optional<String> nextKey) {
        InstanceRow row = Objects.requireNonNullElseGet(
                em.find(InstanceRow.class, site.instance()),
                () -> new InstanceRow(site.instance(), Site.hostName(), store, now));
        // One interval longer than the instance itself counts on, for clocks that run at different rates.
        row.seen(now, now.plus(permit).plus(INTERVAL), nextKey, condition());
        em.persist(row);
    }

    private void leave() {
        permit = Duration.ZERO;
        database.write(em -> em.createQuery("delete from InstanceRow where id = :id")
                .setParameter("id", site.instance())
                .executeUpdate());
    }
}
