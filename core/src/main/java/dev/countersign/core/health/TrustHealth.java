package dev.countersign.core.health;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.keyring.VersionState;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.PolicyWarning;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.rotation.HolderStatus;
import dev.countersign.core.rotation.LastUse;
import dev.countersign.core.rotation.RotationStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The health rules for nodes, keyrings, policies and refused requests. */
public final class TrustHealth {
    /** For how long a refusal needs attention. */
    public static final Duration REFUSALS_COUNT_FOR = Duration.ofMinutes(10);

    /** The reasons that count. Any single request from a stranger can cause most of the others. */
    public static final Map<Reason, HealthCheck> REFUSALS = Map.of(
            Reason.RETIRED_SECRET, HealthCheck.REFUSED_RETIRED_SECRET,
            Reason.OVER_QUOTA, HealthCheck.REFUSED_OVER_QUOTA,
            Reason.UNAVAILABLE, HealthCheck.REFUSED_UNAVAILABLE);

    /** A scheduled rekey that takes longer than this is blocked. */
    public static final Duration REKEY_TAKES = Duration.ofMinutes(2);

    private static final Duration OLD_SECRET = Duration.ofDays(90);

    private TrustHealth() {}

    /**
     * One issue for all the nodes in a condition.
     *
     * @param did completes a sentence that starts with their ids
     * @param filters those with which the console lists them
     */
    public static Stream<HealthIssue> ofNodes(
            HealthCheck check, List<String> first, long count, String did, String filters) {
        boolean one = count == 1 && first.size() == 1;
        String page = one ? HealthIssue.pageOf("node", first.get(0)) : "nodes.xhtml?" + filters;
        return check.when(count > 0, "", named(first, count) + " " + did, page);
    }

    /** {@code rotation} is absent unless one is under way. */
    public static Stream<HealthIssue> ofKeyring(Keyring keyring, @Nullable RotationStatus rotation, Instant now) {
        String name = keyring.name();
        String start = "Keyring " + name;
        String page = HealthIssue.pageOf("keyring", name);
        int blockers = rotation == null ? 0 : rotation.blockerCount();
        List<String> first = rotation == null
                ? List.of()
                : rotation.holders().stream()
                        .limit(Math.min(blockers, 2))
                        .map(HolderStatus::id)
                        .toList();
        Duration age = Duration.between(keyring.primary().created(), now);
        boolean exposed = keyring.accepted().stream()
                .anyMatch(version -> keyring.rotation().has(version, VersionMark.COMPROMISED));
        return Stream.of(
                        HealthCheck.SECRET_EXPOSED.when(
                                exposed,
                                name,
                                start
                                        + " still accepts a secret that a revoked or deleted node, or a removed site, has.",
                                page),
                        HealthCheck.ROTATION_BLOCKED.when(
                                blockers > 0,
                                name,
                                start + " cannot rotate: it waits for " + named(first, blockers) + ".",
                                page),
                        HealthCheck.SECRET_WEAK.when(
                                keyring.weak(), name, start + " has a secret of under 32 bytes.", page),
                        HealthCheck.SECRET_OLD.when(
                                age.compareTo(OLD_SECRET) > 0,
                                name,
                                start + " signs with a secret that is " + age.toDays() + " days old.",
                                page))
                .flatMap(issues -> issues);
    }

    /** Shared secrets are often a choice, so those warnings are left to the policy's own page. */
    public static Stream<HealthIssue> ofPolicy(String name, Mode mode, PolicyWarning warning) {
        return switch (warning.kind()) {
            case NOT_ENFORCING ->
                ofPolicy(
                        mode == Mode.OFF ? HealthCheck.POLICY_OFF : HealthCheck.POLICY_SOFT,
                        name,
                        "is " + mode.label() + ", so anyone can call its service.");
            case UNSUPPORTED ->
                ofPolicy(
                        HealthCheck.POLICY_UNSUPPORTED,
                        name,
                        "refuses callers at a verifier or site of an older release.");
            case ADMITS_NOBODY ->
                ofPolicy(
                        HealthCheck.POLICY_ADMITS_NOBODY,
                        name,
                        "requires a node's own key, and has no scheme that uses one.");
            case KEYRING_WITHHELD ->
                ofPolicy(
                        HealthCheck.KEYRING_WITHHELD,
                        name,
                        "has a verifier that lacks a keyring, which is outside its scope.");
            case REPLAYS_POSSIBLE ->
                ofPolicy(HealthCheck.REPLAYS_POSSIBLE, name, "can accept a request that was already served elsewhere.");
            case IMPERSONATION_POSSIBLE, SECRETS_SPREAD, UNKNOWN_CALLER -> Stream.empty();
        };
    }

    /** For a policy that has lately refused requests for one of the {@link #REFUSALS}. */
    public static HealthIssue ofRefusals(String policy, Reason reason) {
        String why = switch (reason) {
            case RETIRED_SECRET -> "were signed with a retired secret";
            case OVER_QUOTA -> "came from a caller at its quota of nonces";
            default -> "could not be verified";
        };
        return Objects.requireNonNull(REFUSALS.get(reason))
                .about(
                        policy,
                        "In the last " + REFUSALS_COUNT_FOR.toMinutes() + " minutes, policy " + policy
                                + " refused requests that " + why + ".",
                        "rejections.xhtml?policy=" + policy + "&reason=" + reason.label());
    }

    /**
     * A proxy or filter has no retired secrets, so it reports their use as a bad signature. A stranger can cause that too, so
     * this only suspects the nodes that {@link #lastSignedWithRetired}.
     *
     * @param nodes in whose names the policy has lately got bad signatures
     */
    public static HealthIssue ofSuspectedSigners(String policy, List<String> nodes) {
        return HealthCheck.RETIRED_SECRET_SUSPECTED.about(
                policy,
                "In the last " + REFUSALS_COUNT_FOR.toMinutes() + " minutes, policy " + policy
                        + " refused bad signatures in the name of "
                        + named(nodes.stream().limit(2).toList(), nodes.size())
                        + ", last seen signing with a secret that is now retired.",
                "rejections.xhtml?policy=" + policy + "&reason=" + Reason.BAD_SIGNATURE.label());
    }

    /** Whether the latest of one node's uses of the keyring is of a version that is now retired. */
    public static boolean lastSignedWithRetired(Keyring keyring, List<LastUse> uses) {
        Map<UUID, VersionState> states =
                keyring.versions().stream().collect(Collectors.toMap(SecretVersion::id, SecretVersion::state));
        return uses.stream()
                .filter(use -> states.containsKey(use.version()))
                .max(Comparator.comparing(LastUse::at))
                .filter(use -> states.get(use.version()) == VersionState.RETIRED)
                .isPresent();
    }

    public static HealthIssue ofRefusedJoins(String rule) {
        return HealthCheck.JOINS_REFUSED.about(
                rule,
                "In the last " + REFUSALS_COUNT_FOR.toMinutes() + " minutes, join rule " + rule
                        + " refused tokens that its issuer had signed.",
                HealthIssue.pageOf("join-rule", rule));
    }

    private static Stream<HealthIssue> ofPolicy(HealthCheck check, String name, String rest) {
        return Stream.of(check.about(name, "Policy " + name + " " + rest, HealthIssue.pageOf("policy", name)));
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
