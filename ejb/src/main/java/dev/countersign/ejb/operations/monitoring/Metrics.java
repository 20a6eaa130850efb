package dev.countersign.ejb.operations.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Labelled;
import dev.countersign.core.ProblemException;
import dev.countersign.core.health.HealthCheck;
import dev.countersign.core.health.HealthIssue;
import dev.countersign.core.health.SiteHealth;
import dev.countersign.core.heartbeat.NodeHealth;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.peer.PeerRow;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.replay.InstanceReplayStore;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.security.token.TokenCache;
import dev.countersign.ejb.trust.TrustStore;
import dev.countersign.ejb.verification.Readiness;
import dev.countersign.ejb.verification.RequestCounters;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.Tuple;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The Prometheus metrics. They name weak keyrings and policies that do not enforce, so they are not public. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class Metrics {
    @Inject
    RequestCounters counters;

    @Inject
    TrustStore store;

    @Inject
    Readiness readiness;

    @Inject
    Liveness liveness;

    @Inject
    TokenCache tokens;

    @Inject
    Database database;

    @Inject
    Clock clock;

    @Inject
    HealthMonitor monitor;

    @Inject
    InstanceReplayStore nonces;

    @Inject
    Instance<MetricSource> sources;

    /** In Prometheus's text format. */
    @RequiresRole(Role.VIEWER)
    public String scrape(Actor actor) {
        TrustSnapshot trust = store.snapshot();
        List<MetricSnapshot> all = new ArrayList<>(counters.snapshots());
        sources.forEach(source -> all.addAll(source.snapshots()));
        all.add(gauge(
                "ready",
                "1 if this instance can verify.",
                Map.of(Labels.EMPTY, flag(readiness.obstacle().isEmpty()))));
        all.add(gauge(
                "trust_revision",
                "The latest change that this instance has seen.",
                Map.of(Labels.EMPTY, store.revision().number())));
        all.add(gauge(
                "nodes",
                "Nodes by status.",
                tally("status", NodeStatus.values(), trust.nodes().stream().map(trust::status))));
        all.add(gauge(
                "live",
                "0 if this instance needs a restart.",
                Map.of(Labels.EMPTY, flag(liveness.obstacle().isEmpty()))));
        Optional<Stream<NodeHealth>> health = healthUnlessDatabaseIsDown(trust);
        all.add(gauge("database_up", "1 if the database answers.", Map.of(Labels.EMPTY, flag(health.isPresent()))));
        health.ifPresent(known -> all.add(gauge(
                "node_health",
                "Admitted nodes that send heartbeats, by health.",
                tally("health", NodeHealth.values(), known))));
        all.add(gauge(
                "policy_mode",
                "1 for the mode of each policy.",
                trust.policies().stream()
                        .collect(Collectors.toMap(
                                policy -> Labels.of(
                                        "policy",
                                        policy.name(),
                                        "mode",
                                        policy.mode().label()),
                                policy -> 1L))));
        all.add(perKeyring(
                trust,
                "primary_age_seconds",
                "The age of the secret that signs.",
                keyring -> Duration.between(keyring.primary().created(), clock.instant())
                        .toSeconds()));
        all.add(perKeyring(
                trust,
                "accepted_versions",
                "Versions that verify. More than 1 is a rotation under way.",
                keyring -> keyring.accepted().size()));
        all.add(perKeyring(trust, "weak", "1 if a secret under 32 bytes verifies.", keyring -> flag(keyring.weak())));
        all.add(gauge(
                "nonce_quota_used_ratio",
                "The largest share of its quota of nonces that one caller has at this instance.",
                Map.of(Labels.EMPTY, nonces.quotaUsed())));
        all.addAll(ofHealth(trust, monitor.check(health.isPresent())));

        ByteArrayOutputStream text = new ByteArrayOutputStream();
        try {
            PrometheusTextFormatWriter.create().write(text, new MetricSnapshots(all));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString(UTF_8);
    }

    /** What could not be checked has no series, so that it does not read as zero. */
    private List<GaugeSnapshot> ofHealth(TrustSnapshot trust, SiteHealth health) {
        Map<HealthCheck, List<String>> subjects = health.issues().stream()
                .collect(Collectors.groupingBy(
                        HealthIssue::check, Collectors.mapping(HealthIssue::subject, Collectors.toList())));
        boolean whole = !subjects.containsKey(HealthCheck.NOT_CHECKED);
        List<GaugeSnapshot> gauges = new ArrayList<>();
        gauges.add(gauge(
                "health_ok",
                "1 if nothing needs attention, and nothing is unknown.",
                Map.of(Labels.EMPTY, flag(health.ok()))));
        gauges.add(gauge(
                "health_issues",
                "The issues that each check of the site's health has found.",
                Stream.of(HealthCheck.values())
                        .filter(check -> whole || subjects.containsKey(check))
                        .collect(Collectors.toMap(
                                check -> Labels.of(
                                        "check",
                                        check.label(),
                                        "severity",
                                        check.severity().label()),
                                check -> subjects.getOrDefault(check, List.of()).size()))));
        if (whole) {
            Set<String> blocked = Set.copyOf(subjects.getOrDefault(HealthCheck.ROTATION_BLOCKED, List.of()));
            gauges.add(perKeyring(
                    trust,
                    "rotation_blocked",
                    "1 if the rotation waits for a holder.",
                    keyring -> flag(blocked.contains(keyring.name()))));
            gauges.add(gauge("peer_lag_seconds", "For how long calls to the peer have failed.", peerLag()));
        }
        return gauges;
    }

    private Map<Labels, Long> peerLag() {
        try {
            return database.read(PeerRow::all).stream()
                    .filter(row -> row.peer().isLinked())
                    .collect(Collectors.toMap(
                            row -> Labels.of("peer", row.peer().id()),
                            row -> row.stats(clock.instant()).lagSeconds()));
        } catch (ProblemException outage) {
            return Map.of();
        }
    }

    private Optional<Stream<NodeHealth>> healthUnlessDatabaseIsDown(TrustSnapshot trust) {
        try {
            return tokens.databaseAnswers() ? Optional.of(health(trust)) : Optional.empty();
        } catch (ProblemException outage) {
            return Optional.empty();
        }
    }

    private Stream<NodeHealth> health(TrustSnapshot trust) {
        return database
                .read(em -> em.createQuery("select node, health from PresenceRow", Tuple.class)
                        .getResultList())
                .stream()
                .filter(row -> trust.node(row.get(0, String.class))
                        .filter(trust::admits)
                        .isPresent())
                .map(row -> row.get(1, NodeHealth.class));
    }

    private static <L extends Labelled> Map<Labels, Long> tally(String label, L[] values, Stream<L> found) {
        Map<L, Long> counts = found.collect(Collectors.groupingBy(value -> value, Collectors.counting()));
        return Stream.of(values)
                .collect(Collectors.toMap(
                        value -> Labels.of(label, value.label()), value -> counts.getOrDefault(value, 0L)));
    }

    private static GaugeSnapshot perKeyring(
            TrustSnapshot trust, String name, String help, ToLongFunction<Keyring> value) {
        return gauge(
                "keyring_" + name,
                help,
                trust.keyrings().stream()
                        .collect(
                                Collectors.toMap(keyring -> Labels.of("keyring", keyring.name()), value::applyAsLong)));
    }

    private static GaugeSnapshot gauge(String name, String help, Map<Labels, ? extends Number> series) {
        GaugeSnapshot.Builder gauge =
                GaugeSnapshot.builder().name("countersign_" + name).help(help);
        series.forEach((labels, value) -> gauge.dataPoint(GaugeDataPointSnapshot.builder()
                .labels(labels)
                .value(value.doubleValue())
                .build()));
        return gauge.build();
    }

    private static long flag(boolean on) {
        return on ? 1 : 0;
    }
}
