package dev.countersign.ejb.instance;

import dev.countersign.ejb.database.Database;
import dev.countersign.ejb.site.Site;
import dev.countersign.ejb.site.Stopping;
import dev.countersign.ejb.timer.Duty;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Tells the site that this instance is running, and forgets those that died long ago. */
@ApplicationScoped
public class OwnHeartbeat implements Duty {
    static final Duration INTERVAL = Duration.ofSeconds(5);

    private static final Duration KEPT = Duration.ofHours(1);

    @Inject
    Database database;

    @Inject
    Site site;

    @Inject
    Clock clock;

    @Override
    public Duration every() {
        return INTERVAL;
    }

    @Override
    public boolean needsLease() {
        return false;
    }

    @Override
    public void run() {
        Instant now = clock.instant();
        database.write(em -> {
            Optional.ofNullable(em.find(InstanceRow.class, site.instance()))
                    .ifPresentOrElse(
                            row -> row.seen(now),
                            () -> em.persist(new InstanceRow(site.instance(), Site.hostName(), now)));
            em.createQuery("delete from InstanceRow where lastSeen < :limit")
                    .setParameter("limit", now.minus(KEPT))
                    .executeUpdate();
        });
    }

    void leave(@Observes Stopping stopping) {
        database.write(em -> em.createQuery("delete from InstanceRow where id = :id")
                .setParameter("id", site.instance())
                .executeUpdate());
    }
}
