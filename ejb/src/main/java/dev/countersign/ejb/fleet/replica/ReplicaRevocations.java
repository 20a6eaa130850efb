package dev.countersign.ejb.fleet.replica;

import dev.countersign.core.seal.MessageHeader;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.TrustChangeEvent;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustMergedEvent;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Event;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Shuts replicas out. One kind of replicated record stops a replica's tokens from counting, and goes once they have expired.
 * Another bars a key, a platform's token, or a pod, run or job from joining again.
 */
@ApplicationScoped
public class ReplicaRevocations {
    static final String REVOKED = "revoked-replica/";
    /** Followed by a hash and a slash, and then by a node's id if the bar holds for that node alone. */
    private static final String BARRED = "barred-workload/";

    /** The replica's tokens that expire by then no longer count. */
    record Revoked(Instant until) {}

    record Barred() {}

    /** The columns of a replica that a bar can name. */
    public record Identifiers(String id, String workload, String node) {}

    @Inject
    Event<ReplicasShutOutEvent> shutOut;

    /**
     * Shuts out a replica and the others of its pod, run or job, and bars them from joining again.
     *
     * @param everyNode otherwise this holds for the replica's node alone
     */
    public void revoke(TrustEdit edit, ReplicaRow row, boolean everyNode) {
        Map<String, Optional<Instant>> bars = new HashMap<>();
        bars.put(row.id(), Optional.empty());
        for (UsedTokenRow token : edit.em()
                .createQuery("from UsedTokenRow where replica = :id", UsedTokenRow.class)
                .setParameter("id", row.id())
                .getResultList()) {
            // The bar on a pod, run or job covers all its tokens. A token that names none is barred until it expires.
            bars.put(token.workload, Optional.of(token.expires).filter(until -> token.workload.equals(token.hash)));
        }
        bars.putIfAbsent(row.workload(), Optional.empty());
        String suffix = everyNode ? "/" : "/" + row.node();
        bars.forEach((hash, until) ->
                ReplicatedRecords.write(edit, BARRED + hash + suffix, 0, until.orElse(null), new Barred()));
        shutOutBarred(edit, bars.keySet().stream().map(hash -> hash + suffix).collect(Collectors.toSet()));
    }

    /** Whether a replica's id, a token's hash or a workload's identity may not join as this node. */
    public static boolean isBarred(EntityManager em, String hash, String node) {
        return hash.matches("\\p{XDigit}+")
                && barsOf(hash, node)
                        .anyMatch(bar -> ReplicatedRecords.find(em, BARRED + bar, Barred.class)
                                .isPresent());
    }

    /** The same pod, run or job may have joined here too. */
    void barredElsewhere(@Observes TrustMergedEvent merged) {
        Set<String> bars = merged.under(BARRED, Barred.class).keySet();
        if (!bars.isEmpty()) {
            shutOutBarred(merged.edit(), bars);
        }
    }

    /** The replicas get revocations of their own, so that their tokens do not count again if the change is undone. */
    void trustChanged(@Observes TrustChangeEvent event) {
        TrustChange change = event.change();
        TrustEdit edit = event.edit();
        if (event.before().joinRules().isEmpty()) {
            return;
        }
        if (change instanceof TrustChange.OfJoinRule) {
            List<ReplicaRow> uncovered = rows(edit, "ruleName = :value", change.key()).stream()
                    .filter(row -> !row.replica().isCovered(edit.trust()))
                    .toList();
            shutOut(edit, uncovered, "join rule " + change.key() + " no longer covers some of its replicas");
        } else if ((change instanceof TrustChange.OfNode && change.removes())
                || (change instanceof TrustChange.OfRevocation && !change.removes())) {
            // Revoking or deleting the node rotates its secrets already.
            for (ReplicaRow row : rows(edit, "node = :value", change.key())) {
                remove(edit, row);
                if (change instanceof TrustChange.OfNode) {
                    // Or its next renewal would create the node again.
                    ReplicatedRecords.write(edit, BARRED + row.id() + "/" + row.node(), new Barred());
                }
            }
        }
    }

    private void shutOutBarred(TrustEdit edit, Set<String> bars) {
        List<ReplicaRow> barred = edit
                .em()
                .createQuery("select id, workload, node from ReplicaRow order by id", Identifiers.class)
                .getResultList()
                .stream()
                .filter(row -> Stream.of(row.id(), row.workload())
                        .flatMap(hash -> barsOf(hash, row.node()))
                        .anyMatch(bars::contains))
                .map(row -> edit.em().find(ReplicaRow.class, row.id()))
                .toList();
        shutOut(edit, barred, "a replica was revoked");
    }

    private void shutOut(TrustEdit edit, List<ReplicaRow> rows, String cause) {
        rows.forEach(row -> remove(edit, row));
        rows.stream()
                .collect(Collectors.groupingBy(ReplicaRow::node, TreeMap::new, Collectors.counting()))
                .forEach((node, count) -> {
                    edit.audit("replica.shut-out", node, count + " of its replicas, because " + cause);
                    shutOut.fire(new ReplicasShutOutEvent(edit, node, cause));
                });
    }

    private static void remove(TrustEdit edit, ReplicaRow row) {
        // The record outlasts the token, for a verifier whose clock is behind.
        Instant until = row.expires();
        ReplicatedRecords.write(
                edit, REVOKED + row.id(), until.getEpochSecond(), until.plus(MessageHeader.WINDOW), new Revoked(until));
        edit.em().remove(row);
    }

    private static Stream<String> barsOf(String hash, String node) {
        return Stream.of(hash + "/", hash + "/" + node);
    }

    private static List<ReplicaRow> rows(TrustEdit edit, String condition, String value) {
        return edit.em()
                .createQuery("from ReplicaRow where " + condition + " order by id", ReplicaRow.class)
                .setParameter("value", value)
                .getResultList();
    }
}
