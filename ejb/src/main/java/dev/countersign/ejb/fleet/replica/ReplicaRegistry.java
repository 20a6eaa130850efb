package dev.countersign.ejb.fleet.replica;

import dev.countersign.core.call.NodeCall;
import dev.countersign.core.join.ReplicaJoin;
import dev.countersign.core.joinrule.Workload;
import dev.countersign.core.node.Node;
import dev.countersign.core.workload.WorkloadToken;
import dev.countersign.ejb.fleet.joinrule.WorkloadAdmission;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.scheduling.ScheduledJob;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stores joins, renewals and departures, and deletes what has expired. Each runs under the lock on trust, which orders it
 * with revocations on every instance. None but a node's first join changes trust or makes a revision.
 */
@ApplicationScoped
public class ReplicaRegistry implements ScheduledJob {
    static final int MAX_REPLICAS_PER_RULE = 10_000;
    static final int MAX_TOKENS_PER_RULE = 50_000;

    private static final List<String> TABLES = List.of("ReplicaRow", "UsedTokenRow");

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    WorkloadAdmission admission;

    @Inject
    ReplicaCache cache;

    @Inject
    Clock clock;

    /**
     * Joins or renews a replica whose platform's token has been checked.
     *
     * @param called the time of its call, by its own clock
     */
    public Replica join(ReplicaJoin join, Workload workload, Instant called, String source) {
        String id = WorkloadToken.replicaId(join.publicKey());
        Instant time = called.truncatedTo(ChronoUnit.MILLIS);
        Replica replica = store.edit(Actor.ofNode(workload.node(), source), edit -> {
            EntityManager em = edit.em();
            ReplicaRow stored = em.find(ReplicaRow.class, id);
            ReplicaRow valid = stored != null && stored.expires().isAfter(edit.now()) ? stored : null;
            UsedTokenRow used = em.find(UsedTokenRow.class, workload.tokenHash());
            String refusal = refusal(edit, join, workload, used);
            if (refusal == null && valid != null) {
                refusal = refusalOfRenewal(valid, join, workload, time);
            }
            if (refusal == null) {
                refusal = overLimit(em, join.rule(), stored == null, used == null);
            }
            if (refusal != null) {
                throw admission.refuse(join.rule(), workload.subject(), source, refusal);
            }
            Node node = admission.admit(edit, workload, source);
            ReplicaRow row = stored == null ? new ReplicaRow(id) : stored;
            if (valid == null || valid.hasLeft()) {
                row.start(join, node, edit.trust(), edit.now());
            }
            row.renew(workload, source, time, expiry(edit, id, workload, valid));
            if (stored == null) {
                em.persist(row);
            }
            if (used == null) {
                em.persist(new UsedTokenRow(workload, id));
            }
            return row.replica();
        });
        cache.forget(id);
        return replica;
    }

    /** The row stays until its token expires, so that the replica can still be revoked. */
    public void leave(NodeCall call, String source) {
        String id = WorkloadToken.replicaId(call.key());
        Instant time = call.message().header().time().truncatedTo(ChronoUnit.MILLIS);
        Function<EntityManager, Optional<ReplicaRow>> find = em -> Optional.ofNullable(em.find(ReplicaRow.class, id))
                .filter(row -> !row.hasLeft() && !time.isBefore(row.lastCall()))
                .filter(row -> row.replica().key().equals(call.key()));
        // A stranger must not be able to take the lock.
        if (database.read(find).isPresent()) {
            store.change(
                    Actor.ofNode(call.node(), source),
                    edit -> find.apply(edit.em()).ifPresent(row -> row.leave(time)));
            cache.forget(id);
        }
    }

    @Override
    public Duration every() {
        return Duration.ofSeconds(5);
    }

    @Override
    public void run() {
        Instant now = clock.instant();
        boolean due = database.read(em -> TABLES.stream()
                .anyMatch(table -> !em.createQuery("select 1 from " + table + " where expires <= :now", Integer.class)
                        .setParameter("now", now)
                        .setMaxResults(1)
                        .getResultList()
                        .isEmpty()));
        if (due) {
            store.change(Actor.SYSTEM, edit -> {
                for (String table : TABLES) {
                    edit.em()
                            .createQuery("delete from " + table + " where expires <= :now")
                            .setParameter("now", now)
                            .executeUpdate();
                }
            });
        }
    }

    private static @Nullable String refusal(
            TrustEdit edit, ReplicaJoin join, Workload workload, @Nullable UsedTokenRow used) {
        String id = WorkloadToken.replicaId(join.publicKey());
        if (!workload.tokenExpires().isAfter(edit.now())) {
            // Its row may have been deleted since it was checked.
            return "The token expired during the join.";
        }
        if (Stream.of(id, workload.identity(), workload.tokenHash())
                .anyMatch(hash -> ReplicaRevocations.isBarred(edit.em(), hash, workload.node()))) {
            return "An administrator has shut out this key, this token, or this pod, run or job.";
        }
        if (used != null && !used.replica.equals(id)) {
            return "The token was already used by replica " + used.replica
                    + ", which has another key. Each folder needs a token of its own.";
        }
        return edit.trust()
                        .nodeWithKey(join.publicKey().hex())
                        .filter(owner -> owner.id().equals(workload.node()))
                        .isPresent()
                ? "The key is pinned to the node. Join from an empty folder."
                : null;
    }

    private static @Nullable String refusalOfRenewal(
            ReplicaRow row, ReplicaJoin join, Workload workload, Instant time) {
        Replica known = row.replica();
        if (!known.key().equals(join.publicKey())
                || !known.kemKey().equals(join.kemKey())
                || !known.node().equals(workload.node())
                || !known.rule().equals(join.rule())) {
            return "The key is that of a replica of another node or rule. Join from an empty folder.";
        }
        return time.isBefore(row.lastCall()) ? "The call is older than the replica's last one." : null;
    }

    private static @Nullable String overLimit(EntityManager em, String rule, boolean newReplica, boolean newToken) {
        if (newReplica && count(em, "ReplicaRow", rule) >= MAX_REPLICAS_PER_RULE) {
            return "The rule has " + MAX_REPLICAS_PER_RULE + " replicas with valid tokens. Shorten its lifetime.";
        }
        return newToken && count(em, "UsedTokenRow", rule) >= MAX_TOKENS_PER_RULE
                ? "The rule has accepted " + MAX_TOKENS_PER_RULE
                        + " platform tokens that have not expired. Have the platform issue shorter ones."
                : null;
    }

    private static long count(EntityManager em, String table, String rule) {
        return em.createQuery("select count(*) from " + table + " where ruleName = :rule", Long.class)
                .setParameter("rule", rule)
                .getSingleResult();
    }

    /** No earlier than any token that the replica has, so that the row outlasts them, and after any that was revoked. */
    private static Instant expiry(TrustEdit edit, String id, Workload workload, @Nullable ReplicaRow valid) {
        Instant due =
                edit.now().plus(workload.rule().lifetime()).plusMillis(999).truncatedTo(ChronoUnit.SECONDS);
        Instant revoked = edit.trust().workloads().revoked().getOrDefault(id, Instant.EPOCH);
        return Collections.max(List.of(due, revoked.plusSeconds(1), valid == null ? due : valid.expires()));
    }
}
