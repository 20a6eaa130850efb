package dev.countersign.console.overview;

import dev.countersign.console.keyring.KeyringsPage;
import dev.countersign.console.page.Show;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.rotation.HolderStatus;
import dev.countersign.core.rotation.RotationStatus;
import dev.countersign.ejb.keyring.KeyringView;
import dev.countersign.ejb.node.FleetCounts;
import dev.countersign.ejb.node.FleetCounts.SomeNodes;
import dev.countersign.ejb.node.NodeCondition;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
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
        String drifted = "reported a clock that is over " + NodeCondition.DRIFT_MILLIS / 1000 + " s off.";
        return Stream.of(
                        inCondition(
                                fleet, NodeCondition.UNREACHABLE, "bad", "unreachable", "stopped sending heartbeats."),
                        inCondition(
                                fleet,
                                NodeCondition.RUNS_TWICE,
                                "warn",
                                "runs twice",
                                "reported from two places at once."),
                        inCondition(fleet, NodeCondition.CLOCK_DRIFTS, "warn", "clock", drifted),
                        about(
                                fleet.pending(),
                                "status=pending",
                                "warn",
                                "pending",
                                "asked to join, and must be approved."))
                .flatMap(Optional::stream);
    }

    private static Optional<Attention> inCondition(
            FleetCounts fleet, NodeCondition condition, String tone, String topic, String did) {
        return about(fleet.in(condition), "status=active&condition=" + condition.label(), tone, topic, did);
    }

    private static Optional<Attention> about(SomeNodes nodes, String filters, String tone, String topic, String did) {
        boolean one = nodes.count() == 1 && nodes.first().size() == 1;
        String page = one ? Show.address("node", "id", nodes.first().get(0)) : "nodes.xhtml?" + filters;
        return when(nodes.count() > 0, tone, topic, named(nodes.first(), nodes.count()) + " " + did, page);
    }

    private static Stream<Attention> ofKeyring(KeyringView keyring, Instant now) {
        String name = "Keyring " + keyring.name();
        String page = Show.address("keyring", "id", keyring.name());
        RotationStatus rotation = keyring.rotation();
        int blockers = rotation == null ? 0 : rotation.blockerCount();
        List<String> first = rotation == null
                ? List.of()
                : rotation.holders().stream()
                        .limit(Math.min(blockers, 2))
                        .map(HolderStatus::id)
                        .toList();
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
                                name + " cannot rotate: it waits for " + named(first, blockers) + ".",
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

    /** As in {@code a and b}, or {@code a, b and 12 more}. */
    private static String named(List<String> first, long count) {
        List<String> parts = new ArrayList<>(first);
        if (count > first.size()) {
            parts.add(String.format(Locale.ROOT, "%,d more", count - first.size()));
        }
        return parts.size() < 2
                ? String.join("", parts)
                : String.join(", ", parts.subList(0, parts.size() - 1)) + " and " + parts.get(parts.size() - 1);
    }
}
