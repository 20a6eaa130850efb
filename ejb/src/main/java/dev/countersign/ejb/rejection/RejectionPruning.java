package dev.countersign.ejb.rejection;

import dev.countersign.ejb.database.Database;
import dev.countersign.ejb.site.Settings;
import dev.countersign.ejb.site.Started;
import dev.countersign.ejb.timer.Duty;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.persistence.Tuple;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;

/** Bounds rejections by age and number, and the counts of requests by age. */
@ApplicationScoped
class RejectionPruning implements Duty {
    private static final Duration TRAFFIC_KEPT = Duration.ofDays(7);

    private volatile Duration maxAge = Duration.ZERO;
    private volatile int maxRows;

    @Inject
    Settings settings;

    @Inject
    Database database;

    @Inject
    Clock clock;

    void configure(@Observes Started started) {
        maxAge = settings.duration("REJECTIONS_MAX_AGE", Duration.ofDays(14));
        maxRows = settings.count("REJECTIONS_MAX_ROWS", 100_000);
    }

    @Override
    public Duration every() {
        return Duration.ofMinutes(1);
    }

    @Override
    public void run() {
        Instant now = clock.instant();
        database.write(em -> {
            em.createQuery("delete from RejectionRow where lastSeen < :time")
                    .setParameter("time", now.minus(maxAge))
                    .executeUpdate();
            em.createQuery("select lastSeen, id from RejectionRow order by lastSeen desc, id desc", Tuple.class)
                    .setFirstResult(maxRows)
                    .setMaxResults(1)
                    .getResultList()
                    .forEach(newestSurplus -> em.createQuery(
                                    "delete from RejectionRow where lastSeen <= :time and (lastSeen < :time or id <= :id)")
                            .setParameter("time", newestSurplus.get(0))
                            .setParameter("id", newestSurplus.get(1))
                            .executeUpdate());
        });
        database.write(em -> em.createQuery("delete from TrafficRow where minuteStart < :time")
                .setParameter("time", now.minus(TRAFFIC_KEPT))
                .executeUpdate());
    }
}
