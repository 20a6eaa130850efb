package dev.countersign.ejb.fleet.joinrule;

import dev.countersign.core.Text;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.scheduling.ScheduledJob;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import jakarta.persistence.LockModeType;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Counts refused joins in memory and stores them once a second. There is one row for each rule and check, however many are sent. */
@ApplicationScoped
class JoinRefusalLog implements ScheduledJob {
    private static final Duration KEPT = Duration.ofDays(7);
    private static final Logger LOG = Logger.getLogger(JoinRefusalLog.class.getName());

    private final Map<String, JoinRefusal> unsaved = new ConcurrentHashMap<>();

    @Inject
    Database database;

    @Inject
    Clock clock;

    void add(String rule, String check, String cause, @Nullable String subject, String source) {
        Instant now = clock.instant();
        String shown = subject == null ? null : Text.escape(subject, 200);
        add(new JoinRefusal(rule, check, cause, shown, Text.escape(source, 64), 1, now, now));
    }

    /** The latest first. */
    List<JoinRefusal> recent() {
        run();
        return database.read(em -> em
                .createQuery(
                        "from JoinRefusalRow where lastSeen > :oldest order by lastSeen desc", JoinRefusalRow.class)
                .setParameter("oldest", clock.instant().minus(KEPT))
                .getResultList()
                .stream()
                .map(JoinRefusalRow::refusal)
                .toList());
    }

    @Override
    public Duration every() {
        return Duration.ofSeconds(1);
    }

    @Override
    public boolean needsLease() {
        return false;
    }

    @Override
    public synchronized void run() {
        for (String id : List.copyOf(unsaved.keySet())) {
            JoinRefusal batch = Objects.requireNonNull(unsaved.remove(id));
            try {
                database.write(em -> save(em, batch));
            } catch (RuntimeException e) {
                add(batch);
                throw e;
            }
            LOG.warning("Refused a join: rule='" + batch.rule() + "' source=" + batch.source() + " count="
                    + batch.count() + " " + batch.cause());
        }
    }

    private void add(JoinRefusal refusal) {
        unsaved.merge(refusal.id(), refusal, JoinRefusal::plus);
    }

    private void save(EntityManager em, JoinRefusal batch) {
        em.createQuery("delete from JoinRefusalRow where lastSeen < :oldest")
                .setParameter("oldest", clock.instant().minus(KEPT))
                .executeUpdate();
        JoinRefusalRow row = em.find(JoinRefusalRow.class, batch.id(), LockModeType.PESSIMISTIC_WRITE);
        em.merge(new JoinRefusalRow(row == null ? batch : row.refusal().plus(batch)));
    }
}
