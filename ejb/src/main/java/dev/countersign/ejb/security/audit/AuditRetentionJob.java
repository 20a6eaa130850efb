package dev.countersign.ejb.security.audit;

import dev.countersign.core.Durations;
import dev.countersign.core.Settings;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.scheduling.ScheduledJob;
import dev.countersign.ejb.platform.site.StartedEvent;
import dev.countersign.ejb.security.access.Actor;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Deletes audit entries that are older than {@code COUNTERSIGN_AUDIT_MAX_AGE}, if that is set, and records that it did. */
@ApplicationScoped
class AuditRetentionJob implements ScheduledJob {
    private static final String SETTING = "AUDIT_MAX_AGE";
    /** So that 90m, typed for 90 days or months, cannot empty the log. */
    private static final Duration SHORTEST = Duration.ofDays(1);

    private static final int BATCH = 10_000;

    private volatile @Nullable Duration maxAge;

    @Inject
    Settings settings;

    @Inject
    Database database;

    @Inject
    Clock clock;

    void configure(@Observes StartedEvent started) {
        Duration given =
                settings.parsed(SETTING, text -> Durations.parse(SETTING, text)).orElse(null);
        if (given != null && given.compareTo(SHORTEST) < 0) {
            throw Settings.invalid(SETTING, "must be at least 1d. Leave it unset to keep every entry.");
        }
        maxAge = given;
    }

    @Override
    public Duration every() {
        return Duration.ofHours(1);
    }

    @Override
    public void run() {
        Duration kept = maxAge;
        if (kept != null) {
            Instant limit =
                    Collections.max(List.of(Instant.EPOCH, clock.instant().minus(kept)));
            while (database.transaction(em -> deleteBatch(em, limit)) == BATCH) {
                // Each batch is a short transaction.
            }
        }
    }

    /** Deletes from the feed's beginning only, and never its last entry, so that positions stay consecutive. */
    private int deleteBatch(EntityManager em, Instant limit) {
        Long first = em.createQuery("select min(feedPosition) from AuditRow", Long.class)
                .getSingleResult();
        if (first == null) {
            return 0;
        }
        long end = Math.min(first + BATCH, FeedCursor.latest(em).position());
        Long firstKept = em.createQuery(
                        "select min(feedPosition) from AuditRow where feedPosition < :end and time >= :limit",
                        Long.class)
                .setParameter("end", end)
                .setParameter("limit", limit)
                .getSingleResult();
        int deleted = em.createQuery("delete from AuditRow where feedPosition < :end")
                .setParameter("end", Objects.requireNonNullElse(firstKept, end))
                .executeUpdate();
        if (deleted > 0) {
            em.persist(new AuditRow(
                    clock.instant(),
                    Actor.SYSTEM,
                    "audit.prune",
                    "audit",
                    "entries from before " + limit + ": " + deleted));
        }
        return deleted;
    }
}
