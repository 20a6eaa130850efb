package dev.countersign.console.overview;

import dev.countersign.console.keyring.KeyringsPage;
import dev.countersign.console.page.Show;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.rotation.HolderStatus;
import dev.countersign.core.rotation.RotationStatus;
import dev.countersign.ejb.fleet.node.FleetCounts;
import dev.countersign.ejb.fleet.node.FleetCounts.SomeNodes;
import dev.countersign.ejb.fleet.node.NodeCondition;
import dev.countersign.ejb.keyring.KeyringView;
import dev.countersign.ejb.policy.PolicySpec;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * An item in the overview's list of things that need attention.
 *
 * @param tone {@code bad} or {@code warn}, as the stylesheet knows them
 * @param page where to deal with it
 */
public record AttentionItem(String tone, String topic, String text, String page) {
    private static final Duration OLD_SECRET = Duration.ofDays(90);

    /** The worst first. */
    static List<AttentionItem> list(
            FleetCounts fleet, List<KeyringView> keyrings, List<PolicySpec> policies, Instant now) {
        return Stream.of(
                        ofNodes(fleet),
                        keyrings.stream().flatMap(keyring -> ofKeyring(keyring, now)),
                        policies.stream().flatMap(AttentionItem::ofPolicy))
                .flatMap(items -> items)
                .sorted(Comparator.comparing(item -> !item.tone.equals("bad")))
                .toList();
    }

    private static Stream<AttentionItem> ofNodes(FleetCounts fleet) {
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

    private static Optional<AttentionItem> inCondition(
            FleetCounts fleet, NodeCondition condition, String tone, String topic, String did) {
        return about(fleet.in(condition), "status=active&condition=" + condition.label(), tone, topic, did);
    }

    private static Optional<AttentionItem> about(
            SomeNodes nodes, String filters, String tone, String topic, String did) {
        boolean one = nodes.count() == 1 && nodes.first().size() == 1;
        String page = one ? Show.address("node", "id", nodes.first().get(0)) : "nodes.xhtml?" + filters;
        return when(nodes.count() > 0, tone, topic, named(nodes.first(), nodes.count()) + " " + did, page);
    }

    private static Stream<AttentionItem> ofKeyring(KeyringView keyring, Instant now) {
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
                                name + " still accepts a secret that a revoked or deleted node has.",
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

    /** Shared secrets are often a choice, so that warning is left to the policies' own pages. */
    private static Stream<AttentionItem> ofPolicy(PolicySpec policy) {
        String name = Objects.requireNonNull(policy.name());
        Mode mode = Objects.requireNonNull(policy.mode());
        String page = Show.address("policy", "id", name);
        return Objects.requireNonNull(policy.warnings()).stream().flatMap(warning -> switch (warning.kind()) {
            case NOT_ENFORCING ->
                Stream.of(new AttentionItem(
                        mode == Mode.OFF ? "bad" : "warn",
                        "not enforcing",
                        "Policy " + name + " is " + mode.label() + ", so anyone can call its service.",
                        page));
            case UNSUPPORTED ->
                Stream.of(new AttentionItem(
                        "bad",
                        "unsupported",
                        "Policy " + name + " admits nobody at a verifier or site of an older release.",
                        page));
            case ADMITS_NOBODY ->
                Stream.of(new AttentionItem(
                        "bad",
                        "admits nobody",
                        "Policy " + name + " requires a node's own key, and has no scheme that uses one.",
                        page));
            case KEYRING_WITHHELD ->
                Stream.of(new AttentionItem(
                        "warn",
                        "keyring withheld",
                        "A verifier of policy " + name + " lacks a keyring that is outside its scope.",
                        page));
            case REPLAYS_POSSIBLE ->
                Stream.of(new AttentionItem(
                        "warn",
                        "replays possible",
                        "Policy " + name + " can accept a request that was already served elsewhere.",
                        page));
            case IMPERSONATION_POSSIBLE, SECRETS_SPREAD, UNKNOWN_CALLER -> Stream.empty();
        });
    }

    private static Optional<AttentionItem> when(boolean so, String tone, String topic, String text, String page) {
        return so ? Optional.of(new AttentionItem(tone, topic, text, page)) : Optional.empty();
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
