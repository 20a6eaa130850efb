package dev.countersign.ejb.operations.rejection;

import dev.countersign.core.Names;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Tuple;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the counts of accepted, refused and passed-on requests over time. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class TrafficHistory {
    /**
     * The requests of one interval.
     *
     * @param passedOn failed, and were let through by a soft policy
     * @param unchecked exempt, or under a policy that is off
     */
    public record Tally(Instant start, long accepted, long refused, long passedOn, long unchecked) {
        /** Of those that were verified. */
        public long total() {
            return accepted + refused + passedOn;
        }

        /** Those that reached the service. */
        public long served() {
            return accepted + passedOn + unchecked;
        }

        public Tally plus(Tally other) {
            return new Tally(
                    start,
                    accepted + other.accepted,
                    refused + other.refused,
                    passedOn + other.passedOn,
                    unchecked + other.unchecked);
        }
    }

    @Inject
    Database database;

    @Inject
    Clock clock;

    /**
     * Oldest first, up to the current interval.
     *
     * @param policy when absent, all
     * @param stretch whole minutes
     */
    @RequiresRole(Role.VIEWER)
    public List<Tally> latest(Actor actor, @Nullable String policy, Duration stretch, int count) {
        long seconds = stretch.toSeconds();
        Instant first = Instant.ofEpochSecond((clock.instant().getEpochSecond() / seconds - count + 1) * seconds);
        List<Tally> tallies = IntStream.range(0, count)
                .mapToObj(i -> new Tally(first.plusSeconds(i * seconds), 0, 0, 0, 0))
                .collect(Collectors.toCollection(ArrayList::new));
        for (Tuple row : database.read(em -> minutes(em, policy, first))) {
            Tally minute = new Tally(
                    row.get(0, Instant.class),
                    row.get(1, Long.class),
                    row.get(2, Long.class),
                    row.get(3, Long.class),
                    row.get(4, Long.class));
            // Another instance's clock may be ahead.
            int place = (int)
                    Math.min(count - 1L, Duration.between(first, minute.start()).dividedBy(stretch));
            tallies.set(place, tallies.get(place).plus(minute));
        }
        return tallies;
    }

    private static List<Tuple> minutes(EntityManager em, @Nullable String policy, Instant since) {
        return em.createQuery("""
                        select minuteStart, sum(accepted), sum(refused), sum(passedOn), sum(unchecked) from TrafficRow
                        where minuteStart >= :since and (:policy = '' or policy = :policy) group by minuteStart""", Tuple.class)
                .setParameter("since", since)
                .setParameter("policy", policy == null ? "" : Names.name("policy", policy))
                .getResultList();
    }
}
