package dev.countersign.core.rotation;

import dev.countersign.core.Durations;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.keyring.VersionState;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides from the evidence about one keyring which rotation steps would fail no request. */
final class StepSafety {
    /** Stands for the signer of an envelope, which names none. */
    private static final String NO_NODE = "";

    private final Map<String, Map<UUID, Instant>> usesByNode = new HashMap<>();
    private final Keyring keyring;
    private final RotationEvidence evidence;
    private final List<HolderState> states;

    StepSafety(Keyring keyring, List<Holder> holders, RotationEvidence evidence) {
        this.keyring = keyring;
        this.evidence = evidence;
        for (LastUse use : evidence.uses()) {
            usesByNode
                    .computeIfAbsent(Objects.requireNonNullElse(use.node(), NO_NODE), unused -> new HashMap<>())
                    .put(use.version(), use.at());
        }
        states = holders.stream()
                .<HolderState>map(holder -> switch (holder.kind()) {
                    case AGENT, REPLICAS -> new AgentHolderState(holder, keyring, evidence.reportOf(holder));
                    case CALLER, UNOBSERVED -> new ManualHolderState(holder, keyring, usesOf(holder.id()));
                })
                .toList();
    }

    List<HolderState> states() {
        return states;
    }

    /** A caller may start to sign with a staged version once all that fetch their secrets accept it. */
    StepReadiness ofHandingOver(SecretVersion version) {
        return version.state() != VersionState.STAGED
                ? StepReadiness.READY
                : onceInstancesAgree(blockers(
                        version,
                        standing -> standing instanceof AgentHolderState ? standing.lacks(version) : Optional.empty()));
    }

    StepReadiness ofPromoting(SecretVersion version) {
        if (keyring.rotation().has(version, VersionMark.COMPROMISED)) {
            return new StepReadiness(List.of(), "a revoked node or a removed site has its secret", null);
        }
        if (version.state() == VersionState.RETIRING) {
            // A caller's use of it dates from before the holders were told to leave it, and proves nothing now.
            return new StepReadiness(List.of(), "it is retiring, so stage a new version instead", null);
        }
        return onceInstancesAgree(blockers(version, standing -> standing.lacks(version)));
    }

    StepReadiness ofRetiring(SecretVersion version) {
        if (version.state() == VersionState.STAGED && !keyring.rotation().has(version, VersionMark.HANDED_OVER)) {
            return StepReadiness.READY;
        }
        List<Blocker> blockers = blockers(version, standing -> standing.needs(version));
        if (!blockers.isEmpty() || version.state() == VersionState.STAGED) {
            return StepReadiness.blockedBy(blockers);
        }
        Duration quietPeriod = keyring.rotation().settings().quietPeriod();
        Instant end = quietSince(version).plus(quietPeriod);
        List<String> lagging = evidence.coverage().lagging();
        String unheard = lagging.isEmpty() ? "" : ", as far as is known of " + String.join(", ", lagging);
        return evidence.coverage().recordedUntil().isBefore(end)
                ? new StepReadiness(
                        List.of(), "it has not yet gone unused for " + Durations.format(quietPeriod) + unheard, end)
                : StepReadiness.READY;
    }

    /** The holders whose requests may fail if the keyring becomes {@code next} now, whether or not they are left out. */
    List<Blocker> casualties(Keyring next, Instant now) {
        Set<UUID> accepted = next.accepted().stream().map(SecretVersion::id).collect(Collectors.toSet());
        List<SecretVersion> dropped = keyring.accepted().stream()
                .filter(version -> !accepted.contains(version.id()))
                .toList();
        List<Blocker> casualties = new ArrayList<>();
        for (HolderState state : states) {
            if (state instanceof AgentHolderState reporting && reporting.hasNoReplica()) {
                continue;
            }
            boolean agent = state instanceof AgentHolderState;
            String cure = agent
                    ? "its next heartbeat"
                    : "it is given version " + next.primary().number();
            boolean fails = state.signs().filter(v -> accepted.contains(v.id())).isEmpty()
                    || (agent && state.lacks(next.primary()).isPresent());
            Optional<String> reason = fails
                    ? Optional.of("will fail until " + cure)
                    : dropped.stream()
                            .flatMap(version -> mayStillUse(state, version, now).stream())
                            .findFirst();
            reason.ifPresent(why -> casualties.add(new Blocker(state.holder().id(), why, now)));
        }
        return casualties;
    }

    /** Why a holder that was last known to sign with another version may sign with this one too. */
    private Optional<String> mayStillUse(HolderState state, SecretVersion version, Instant now) {
        Instant recently = now.minus(keyring.rotation().settings().quietPeriod());
        if (usesOf(state.holder().standsForSenders() ? NO_NODE : state.holder().id())
                .getOrDefault(version.id(), Instant.MIN)
                .isAfter(recently)) {
            return Optional.of(
                    "may fail, since version " + version.number() + " was used in its name within the quiet period");
        }
        if (version.state() == VersionState.STAGED && !keyring.rotation().has(version, VersionMark.HANDED_OVER)) {
            return Optional.empty();
        }
        return state.needs(version).map(unused -> "may fail, since it may have been given version " + version.number());
    }

    private Map<UUID, Instant> usesOf(String node) {
        return usesByNode.getOrDefault(node, Map.of());
    }

    /** Agents verify each other without the server, so a version counts as used while an agent signs with it. */
    private Instant quietSince(SecretVersion version) {
        Stream<Instant> switches = awaited()
                .map(standing -> evidence.reportOf(standing.holder()))
                .filter(Objects::nonNull)
                .map(HolderReport::switched)
                .filter(Objects::nonNull);
        Stream<Instant> uses = keyring.rotation().has(version, VersionMark.COMPROMISED)
                ? Stream.empty()
                : Stream.concat(Stream.of(evidence.coverage().lostUntil()), awaitedUses(version));
        return Stream.concat(switches, uses).reduce(version.since(), (a, b) -> a.isAfter(b) ? a : b);
    }

    private Stream<Instant> awaitedUses(SecretVersion version) {
        Set<String> awaited = awaited().map(standing -> standing.holder().id()).collect(Collectors.toSet());
        boolean sendersAwaited =
                awaited().anyMatch(standing -> standing.holder().standsForSenders());
        return evidence.uses().stream()
                .filter(use -> use.version().equals(version.id()))
                .filter(use -> awaited.contains(use.node())
                        || (sendersAwaited && (use.node() == null || !isLeftOut(use.node()))))
                .map(LastUse::at);
    }

    private StepReadiness onceInstancesAgree(List<Blocker> blockers) {
        List<String> lagging = evidence.coverage().lagging();
        return new StepReadiness(
                blockers, lagging.isEmpty() ? null : "it has not reached " + String.join(", ", lagging), null);
    }

    private List<Blocker> blockers(SecretVersion version, Function<HolderState, Optional<String>> objection) {
        return awaited()
                .flatMap(standing -> objection.apply(standing).stream()
                        .map(reason -> new Blocker(standing.holder().id(), reason, version.since())))
                .toList();
    }

    private Stream<HolderState> awaited() {
        return states.stream().filter(standing -> !isLeftOut(standing.holder().id()));
    }

    private boolean isLeftOut(String holder) {
        return keyring.rotation().leftOut().contains(holder);
    }
}
