package dev.countersign.ejb.operations.monitoring;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;

import dev.countersign.core.Labelled;
import dev.countersign.core.health.HealthIssue;
import dev.countersign.core.health.TrustHealth;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.rotation.LastUse;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.persistence.Tuple;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;

/** Finds the recently refused requests that need attention. */
@ApplicationScoped
class RecentRefusals {
    private static final String REFUSED =
            " from RejectionRow where lastSeen >= :since and reason in :reasons and passedOn = false";
    private static final String BY_A_VERIFIER = REFUSED + " and verifier is not null and claimedNode is not null";

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    Clock clock;

    Stream<HealthIssue> issues() {
        Instant since = clock.instant().minus(TrustHealth.REFUSALS_COUNT_FOR);
        TrustSnapshot trust = store.snapshot();
        return Stream.concat(byReason(since), ofSuspectedSigners(since, trust))
                .filter(issue -> trust.policy(issue.subject()).isPresent());
    }

    private Stream<HealthIssue> byReason(Instant since) {
        String query = "select distinct policy, reason" + REFUSED + " order by policy, reason";
        return rows(query, since, List.copyOf(TrustHealth.REFUSALS.keySet())).stream()
                .map(row -> TrustHealth.ofRefusals(
                        row.get(0, String.class), Labelled.parse(Reason.class, "reason", row.get(1, String.class))));
    }

    private Stream<HealthIssue> ofSuspectedSigners(Instant since, TrustSnapshot trust) {
        List<Reason> bad = List.of(Reason.BAD_SIGNATURE);
        List<Tuple> refused =
                rows("select distinct policy, claimedNode" + BY_A_VERIFIER + " order by claimedNode", since, bad);
        if (refused.isEmpty()) {
            return Stream.empty();
        }
        String usesOfThose =
                "select u.node, u.secretVersion, u.lastUse from VersionUseRow u where u.node in (select claimedNode"
                        + BY_A_VERIFIER + ")";
        Map<String, List<LastUse>> uses = rows(usesOfThose, since, bad).stream()
                .collect(groupingBy(
                        row -> row.get(0, String.class),
                        mapping(
                                row -> new LastUse(
                                        row.get(0, String.class), row.get(1, UUID.class), row.get(2, Instant.class)),
                                toList())));
        Map<String, List<String>> suspects = refused.stream()
                .filter(row -> {
                    String node = row.get(1, String.class);
                    Keyring keyring = trust.about(node).keyring();
                    return keyring != null
                            && TrustHealth.lastSignedWithRetired(keyring, uses.getOrDefault(node, List.of()));
                })
                .collect(groupingBy(
                        row -> row.get(0, String.class),
                        TreeMap::new,
                        mapping(row -> row.get(1, String.class), toList())));
        return suspects.entrySet().stream()
                .map(policy -> TrustHealth.ofSuspectedSigners(policy.getKey(), policy.getValue()));
    }

    private List<Tuple> rows(String query, Instant since, List<Reason> reasons) {
        return database.read(em -> em.createQuery(query, Tuple.class)
                .setParameter("since", since)
                .setParameter("reasons", reasons.stream().map(Reason::label).toList())
                .getResultList());
    }
}
