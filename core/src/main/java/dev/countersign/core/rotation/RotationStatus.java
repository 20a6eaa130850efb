package dev.countersign.core.rotation;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.keyring.VersionState;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The progress of a keyring's rotation.
 *
 * @param version the version that the next step promotes or retires
 * @param ready the step is safe now
 * @param automatic the scheduler takes the step once it is safe
 * @param rolledBack the version to retire is newer than the primary
 * @param summary all this in a sentence
 * @param notBefore when the quiet period ends or, between rotations, when the schedule starts the next
 * @param holders those that block come first
 */
public record RotationStatus(
        RotationStep next,
        @Nullable Integer version,
        boolean ready,
        boolean automatic,
        boolean rolledBack,
        String summary,
        @Nullable Instant notBefore,
        int holderCount,
        int blockerCount,
        List<HolderStatus> holders) {
    static RotationStatus of(Keyring keyring, StepSafety safety) {
        Optional<SecretVersion> moving =
                keyring.staged().or(() -> keyring.retiring().stream().findFirst());
        if (moving.isEmpty()) {
            Instant due = RotationRules.scheduled(keyring).orElse(null);
            List<HolderStatus> holders = holders(keyring, safety, StepReadiness.READY);
            String summary = "Version " + keyring.primary().number() + " is primary, and no rotation is under way.";
            return new RotationStatus(
                    RotationStep.NONE, null, false, due != null, false, summary, due, holders.size(), 0, holders);
        }
        SecretVersion version = moving.get();
        boolean staged = version.state() == VersionState.STAGED;
        StepReadiness readiness = staged ? safety.ofPromoting(version) : safety.ofRetiring(version);
        String done = staged ? "promoted" : "retired";
        boolean rolledBack = !staged && version.number() > keyring.primary().number();
        String summary = (rolledBack
                        ? "Rolled back to version " + keyring.primary().number() + ". "
                        : "") + "Version " + version.number()
                + readiness
                        .objection()
                        .map(why -> " waits to be " + done + ": " + why)
                        .orElse(" can be " + done) + ".";
        List<HolderStatus> holders = holders(keyring, safety, readiness);
        return new RotationStatus(
                staged ? RotationStep.PROMOTE : RotationStep.RETIRE,
                version.number(),
                readiness.ready(),
                keyring.rotation().has(version, VersionMark.DRIVEN),
                rolledBack,
                summary,
                readiness.notBefore(),
                holders.size(),
                readiness.blockers().size(),
                holders);
    }

    /** The same, listing only the first holders. */
    public RotationStatus listing(int limit) {
        List<HolderStatus> first = holders.stream().limit(limit).toList();
        return new RotationStatus(
                next, version, ready, automatic, rolledBack, summary, notBefore, holderCount, blockerCount, first);
    }

    private static List<HolderStatus> holders(Keyring keyring, StepSafety safety, StepReadiness readiness) {
        Map<String, Blocker> blockers =
                readiness.blockers().stream().collect(Collectors.toMap(Blocker::holder, blocker -> blocker));
        return safety.states().stream()
                .map(standing -> HolderStatus.of(
                        standing,
                        keyring.rotation().leftOut().contains(standing.holder().id()),
                        blockers.get(standing.holder().id())))
                .sorted(Comparator.comparing((HolderStatus holder) -> holder.blocks() == null))
                .toList();
    }
}
