package dev.countersign.ejb.security.audit;

import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.scheduling.ScheduledJob;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.time.Duration;
import java.util.List;
import java.util.UUID;

/**
 * Gives committed audit entries consecutive positions, for the feed. An entry's time cannot serve, since a long transaction
 * commits after entries with later times. The unique index keeps two instances from giving a position twice.
 */
@ApplicationScoped
class AuditNumberingJob implements ScheduledJob {
    private static final int BATCH = 1000;

    @Inject
    Database database;

    @Override
    public Duration every() {
        return Duration.ofSeconds(1);
    }

    @Override
    public void run() {
        List<UUID> ids;
        do {
            ids = database.read(em -> em.createQuery(
                            "select id from AuditRow where feedPosition is null order by time, id", UUID.class)
                    .setMaxResults(BATCH)
                    .getResultList());
            if (!ids.isEmpty()) {
                number(ids);
            }
        } while (ids.size() == BATCH);
    }

    private void number(List<UUID> ids) {
        database.write(em -> {
            long last = FeedCursor.latest(em).position();
            for (UUID id : ids) {
                last += em.createQuery(
                                "update AuditRow set feedPosition = :next where id = :id and feedPosition is null")
                        .setParameter("next", last + 1)
                        .setParameter("id", id)
                        .executeUpdate();
            }
        });
    }
}
