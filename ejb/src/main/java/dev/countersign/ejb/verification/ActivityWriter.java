package dev.countersign.ejb.verification;

import dev.countersign.core.rejection.Activity;
import dev.countersign.core.rejection.PolicyCount;
import dev.countersign.core.rejection.Rejection;
import dev.countersign.ejb.platform.database.Database;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Event;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import jakarta.persistence.LockModeType;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Stores batches of {@link Activity}, from this instance or from a protected service. */
@ApplicationScoped
public class ActivityWriter {
    private static final int IDS_PER_QUERY = 512;

    @Inject
    Database database;

    @Inject
    RejectionPruningJob pruning;

    @Inject
    CallStore calls;

    @Inject
    Clock clock;

    @Inject
    Event<Activity> stored;

    /**
     * Stores all of a batch or none, then fires it as an event. Rows are locked in the order of their keys, so
     * instances cannot deadlock. If two add the same new row, one fails and retries its batch.
     */
    public void write(Activity activity) {
        store(activity, null);
    }

    /** As above, for a verifier's report. Beyond its share of the rows, its own oldest rejections make room. */
    public void write(Activity activity, String verifier) {
        // First, so that a failure here cannot have a stored batch sent again.
        if (!activity.rejections().isEmpty()) {
            pruning.keepShare(verifier);
        }
        store(activity, verifier);
    }

    private void store(Activity activity, @Nullable String verifier) {
        if (!activity.rejections().isEmpty()
                || !activity.counts().isEmpty()
                || !activity.calls().isEmpty()) {
            database.write(em -> {
                addRejections(em, activity.rejections(), verifier);
                addCounts(em, activity.counts());
                calls.add(em, activity.calls());
            });
        }
        stored.fire(activity);
    }

    private static void addRejections(EntityManager em, List<Rejection> batches, @Nullable String verifier) {
        List<String> ids =
                batches.stream().map(Rejection::id).distinct().sorted().toList();
        Map<String, RejectionRow> rows = new HashMap<>();
        for (int from = 0; from < ids.size(); from += IDS_PER_QUERY) {
            em.createQuery("from RejectionRow where id in :ids order by id", RejectionRow.class)
                    .setParameter("ids", ids.subList(from, Math.min(ids.size(), from + IDS_PER_QUERY)))
                    .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                    .getResultList()
                    .forEach(row -> rows.put(row.id(), row));
        }
        for (Rejection batch : batches) {
            RejectionRow row = rows.get(batch.id());
            if (row == null) {
                row = new RejectionRow(batch, verifier);
                rows.put(batch.id(), row);
                em.persist(row);
            } else if (row.isOfEarlierPolicy() && !row.rejection().policy().equals(batch.policy())) {
                // A group's id follows from its policy's name, which the earlier policy had too.
                em.persist(row.copy());
                row.restart(batch);
            } else {
                row.add(batch);
            }
        }
    }

    private void addCounts(EntityManager em, List<PolicyCount> counts) {
        Instant minute = clock.instant().truncatedTo(ChronoUnit.MINUTES);
        for (PolicyCount count : counts.stream()
                .sorted(Comparator.comparing(PolicyCount::policy))
                .toList()) {
            TrafficRow.Key key = new TrafficRow.Key(minute, count.policy());
            TrafficRow row = em.find(TrafficRow.class, key, LockModeType.PESSIMISTIC_WRITE);
            if (row == null) {
                row = new TrafficRow(key);
                em.persist(row);
            }
            row.add(count);
        }
    }
}
