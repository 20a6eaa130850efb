package dev.countersign.console.overview;

import dev.countersign.console.keyring.KeyringsPage;
import dev.countersign.console.page.Show;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.ejb.keyring.KeyringView;
import dev.countersign.ejb.node.FleetCounts;
import dev.countersign.ejb.node.NodeCondition;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Something that an operator should look at.
 *
 * @param tone {@code bad} or {@code warn}, as the stylesheet knows them
 * @param page where to deal with it
 */
public record Attention(String tone, String topic, String text, String page) {
    private static final Duration OLD_SECRET = Duration.ofDays(90);

    /** The worst first. */
    static List<Attention> list(FleetCounts fleet, List<KeyringView> keyrings, List<Policy> notEnforcing, Instant now) {
        return Stream.of(
                        ofNodes(fleet),
                        keyrings.stream().flatMap(keyring -> ofKeyring(keyring, now)),
                        notEnforcing.stream().map(Attention::ofPolicy))
                .flatMap(items -> items)
                .sorted(Comparator.comparing(item -> !item.tone.equals("bad")))
                .toList();
    }

    private static Stream<Attention> ofNodes(FleetCounts fleet) {
        return Stream.of(
                        nodes(fleet, NodeCondition.UNREACHABLE, "bad", "unreachable", "stopped sending heartbeats."),
                        nodes(
                                fleet,
                                NodeCondition.RUNS_TWICE,
                                "warn",
                                "runs twice",
                                "reported from two places at once."),
                        nodes(
                                fleet,
                                NodeCondition.CLOCK_DRIFTS,
                                "warn",
                                "clock",
                                "reported a clock that is over " + NodeCondition.DRIFT_MILLIS / 1000 + " s off."),
                        when(
                                fleet.pending() > 0,
                                "warn",
                                "pending",
                                count(fleet.pending()) + " asked to join, and must be approved.",
                                Show.address("nodes", "status", "pending")))
                .flatMap(Optional::stream);
    }

    private static Optional<Attention> nodes(
            FleetCounts fleet, NodeCondition condition, String tone, String topic, String did) {
        return when(
                fleet.in(condition) > 0,
                tone,
                topic,
                count(fleet.in(condition)) + " " + did,
                Show.address("nodes", "condition", condition.label()));
    }

    private static Stream<Attention> ofKeyring(KeyringView keyring, Instant now) {
        String name = "Keyring " + keyring.name();
        String page = Show.address("keyring", "id", keyring.name());
        int blockers = keyring.rotation() == null ? 0 : keyring.rotation().blockerCount();
        Duration age = Duration.between(KeyringsPage.madeAt(keyring), now);
        boolean compromised = keyring.versions().stream()
                .anyMatch(version -> version.compromised() && version.state().verifies());
        return Stream.of(
                        when(
                                compromised,
                                "bad",
                                "exposed",
                                name + " still accepts a secret that a revoked node has.",
                                page),
                        when(
                                blockers > 0,
                                "warn",
                                "blocked",
                                name + " cannot rotate: it waits for " + count(blockers) + ".",
                                page),
                        when(keyring.weak(), "warn", "weak secret", name + " has a secret of under 32 bytes.", page),
                        when(
                                age.compareTo(OLD_SECRET) > 0,
                                "warn",
                                "old secret",
                                name + " signs with a secret that is " + age.toDays() + " days old.",
                                page))
                .flatMap(Optional::stream);
    }

    private static Attention ofPolicy(Policy policy) {
        return new Attention(
                policy.mode() == Mode.OFF ? "bad" : "warn",
                "not enforcing",
                "Policy " + policy.name() + " is " + policy.mode().label() + ", so anyone can call its service.",
                Show.address("policy", "id", policy.name()));
    }

    private static Optional<Attention> when(boolean so, String tone, String topic, String text, String page) {
        return so ? Optional.of(new Attention(tone, topic, text, page)) : Optional.empty();
    }

    private static String count(long nodes) {
        return Show.counted(nodes, "node");
    }
}
