package dev.countersign.core.rotation;

import dev.countersign.core.ProblemException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Whether a step is safe.
 *
 * @param waitingFor what else it waits for, once no holder blocks it
 * @param notBefore the end of the quiet period, if the version stays unused
 */
record StepReadiness(
        List<Blocker> blockers,
        @Nullable String waitingFor,
        @Nullable Instant notBefore) {
    static final StepReadiness READY = new StepReadiness(List.of(), null, null);

    private static final int LISTED = 100;

    static StepReadiness blockedBy(List<Blocker> blockers) {
        return new StepReadiness(blockers, null, null);
    }

    Optional<String> objection() {
        return blockers.isEmpty() ? Optional.ofNullable(waitingFor) : Optional.of(Blocker.name(blockers));
    }

    boolean ready() {
        return objection().isEmpty();
    }

    /** Refuses the step, unless it is safe or forced. */
    void require(boolean force, String refusal, String cure) {
        if (!force && !ready()) {
            throw new ProblemException(
                    ProblemException.Kind.CONFLICT,
                    null,
                    refusal + ": " + objection().orElseThrow() + ". " + cure,
                    Map.of("blockers", blockers.stream().limit(LISTED).toList(), "blockerCount", blockers.size()));
        }
    }
}
