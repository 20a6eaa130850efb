package dev.countersign.ejb.operations.monitoring;

import static dev.countersign.ejb.security.access.Actor.SYSTEM;

import dev.countersign.core.ProblemException;
import dev.countersign.core.health.HealthCheck;
import dev.countersign.core.health.HealthIssue;
import dev.countersign.core.health.InstanceHealth;
import dev.countersign.core.health.SiteHealth;
import dev.countersign.core.health.TrustHealth;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.joinrule.JoinRefusal;
import dev.countersign.ejb.fleet.joinrule.JoinRuleService;
import dev.countersign.ejb.fleet.node.FleetCounts;
import dev.countersign.ejb.fleet.node.NodeCondition;
import dev.countersign.ejb.fleet.node.NodeListing;
import dev.countersign.ejb.gossip.SiteService;
import dev.countersign.ejb.gossip.SitesView;
import dev.countersign.ejb.keyring.KeyringListing;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.policy.PolicyService;
import dev.countersign.ejb.replay.instance.InstanceService;
import dev.countersign.ejb.replay.instance.InstanceView;
import dev.countersign.ejb.security.token.TokenCache;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Gathers the evidence for the site's health, and applies the rules. To add a check, add a {@link HealthCheck}, and
 * report it from one of the parts here or from a new one.
 */
@ApplicationScoped
class HealthMonitor {
    @Inject
    NodeListing nodes;

    @Inject
    KeyringListing keyrings;

    @Inject
    PolicyService policies;

    @Inject
    SiteService sites;

    @Inject
    InstanceService instances;

    @Inject
    JoinRuleService joinRules;

    @Inject
    RecentRefusals refusals;

    @Inject
    Liveness liveness;

    @Inject
    TokenCache tokens;

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    Clock clock;

    SiteHealth check() {
        return check(tokens.databaseAnswers());
    }

    /** It stops at the first part that fails, since in an outage each would wait for its own time-out. */
    SiteHealth check(boolean databaseAnswers) {
        List<HealthIssue> issues = new ArrayList<>();
        liveness.obstacle()
                .ifPresent(why -> issues.add(HealthCheck.INSTANCE_STALLED.about("", why, InstanceHealth.PAGE)));
        try {
            if (!databaseAnswers) {
                throw ProblemException.unavailable("The database does not answer.");
            }
            ofInstances().forEach(issues::add);
            refusals.issues().forEach(issues::add);
            ofNodes().forEach(issues::add);
            ofRekeys().forEach(issues::add);
            ofJoins().forEach(issues::add);
            ofKeyrings().forEach(issues::add);
            ofPolicies().forEach(issues::add);
            ofSites().forEach(issues::add);
        } catch (ProblemException e) {
            issues.add(HealthCheck.NOT_CHECKED.about(
                    "", "Not everything could be checked. " + e.getMessage(), InstanceHealth.PAGE));
        }
        return SiteHealth.of(issues, clock.instant());
    }

    private Stream<HealthIssue> ofInstances() {
        List<InstanceView> all = instances.site(SYSTEM).instances();
        return InstanceHealth.issues(
                all.stream().map(InstanceView::report).toList(), all.stream().anyMatch(InstanceView::holdsLease));
    }

    private Stream<HealthIssue> ofNodes() {
        FleetCounts fleet = nodes.counts(SYSTEM);
        TrustSnapshot trust = store.snapshot();
        List<String> suspended = trust.suspensions().keySet().stream()
                .filter(id -> trust.node(id).isPresent() && !trust.revoked().contains(id))
                .toList();
        String drifted = "reported a clock that is over " + NodeCondition.DRIFT_MILLIS / 1000 + " s off.";
        return Stream.of(
                        inCondition(
                                fleet,
                                NodeCondition.UNREACHABLE,
                                HealthCheck.NODES_UNREACHABLE,
                                "stopped sending heartbeats."),
                        inCondition(fleet, NodeCondition.LATE, HealthCheck.NODES_LATE, "missed the last heartbeats."),
                        inCondition(
                                fleet,
                                NodeCondition.RUNS_TWICE,
                                HealthCheck.NODES_RUN_TWICE,
                                "reported from two places at once."),
                        inCondition(fleet, NodeCondition.CLOCK_DRIFTS, HealthCheck.NODES_CLOCK, drifted),
                        TrustHealth.ofNodes(
                                HealthCheck.NODES_PENDING,
                                fleet.pending().first(),
                                fleet.pending().count(),
                                "asked to join, and must be approved.",
                                "status=pending"),
                        TrustHealth.ofNodes(
                                HealthCheck.NODES_SUSPENDED,
                                suspended.stream().sorted().limit(2).toList(),
                                suspended.size(),
                                (suspended.size() == 1 ? "is" : "are") + " suspended.",
                                "condition=" + NodeCondition.SUSPENDED.label()))
                .flatMap(issues -> issues);
    }

    private static Stream<HealthIssue> inCondition(
            FleetCounts fleet, NodeCondition condition, HealthCheck check, String did) {
        FleetCounts.SomeNodes some = fleet.in(condition);
        return TrustHealth.ofNodes(
                check, some.first(), some.count(), did, "status=active&condition=" + condition.label());
    }

    private Stream<HealthIssue> ofRekeys() {
        TrustSnapshot trust = store.snapshot();
        Set<String> announcing = trust.nodes().stream()
                .filter(node -> node.rollover().announced() != null && trust.admits(node))
                .map(Node::id)
                .collect(Collectors.toSet());
        if (announcing.isEmpty()) {
            return Stream.empty();
        }
        // A node's row last changed at its announcement, or later.
        List<String> waiting = database
                .read(em -> em.createQuery(
                                "select id from NodeRow where rollover is not null and written < :before order by id",
                                String.class)
                        .setParameter("before", clock.instant().minus(TrustHealth.REKEY_TAKES))
                        .getResultList())
                .stream()
                .filter(announcing::contains)
                .toList();
        return TrustHealth.ofNodes(
                HealthCheck.REKEY_BLOCKED,
                waiting.stream().limit(3).toList(),
                waiting.size(),
                "announced a new key, and did not switch to it. A node's page says whom it waits for.",
                "status=active");
    }

    /** Only a token with a good signature has a subject. A stranger can cause the other refusals at will. */
    private Stream<HealthIssue> ofJoins() {
        Instant since = clock.instant().minus(TrustHealth.REFUSALS_COUNT_FOR);
        return joinRules.refusals(SYSTEM, null).stream()
                .filter(refusal ->
                        refusal.subject() != null && refusal.lastSeen().isAfter(since))
                .map(JoinRefusal::rule)
                .distinct()
                .map(TrustHealth::ofRefusedJoins);
    }

    private Stream<HealthIssue> ofKeyrings() {
        return keyrings.all(SYSTEM).stream()
                .flatMap(view -> store.snapshot().keyring(view.name()).stream()
                        .flatMap(keyring -> TrustHealth.ofKeyring(keyring, view.rotation(), clock.instant())));
    }

    private Stream<HealthIssue> ofPolicies() {
        return policies.withWarnings(SYSTEM).stream()
                .flatMap(policy -> Objects.requireNonNull(policy.warnings()).stream()
                        .flatMap(warning -> TrustHealth.ofPolicy(
                                Objects.requireNonNull(policy.name()),
                                Objects.requireNonNull(policy.mode()),
                                warning)));
    }

    private Stream<HealthIssue> ofSites() {
        SitesView view = sites.get(SYSTEM);
        Stream<String> unaligned = view.wrappingKey().aligned()
                ? Stream.empty()
                : Stream.of(
                        "This site has not fetched the newest wrapping key, so other sites' logins and tickets fail here.");
        return Stream.concat(
                view.peers().stream().flatMap(peer -> peer.state().issues(peer.id(), peer.explanation())),
                Stream.concat(view.warnings().stream(), unaligned)
                        .map(text -> HealthCheck.SITES.about("", text, "sites.xhtml")));
    }
}
