package dev.countersign.ejb.keyring.rotation;

import dev.countersign.core.Labelled;
import dev.countersign.core.ProblemException;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.rotation.Blocker;
import dev.countersign.core.rotation.RotationRules;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Finds the holders that a rotation step would break, by running it on a copy of the keyring. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class StepPreviewService {
    /** The steps that can break a holder. */
    public enum RiskyStep implements Labelled {
        PROMOTE,
        RETIRE,
        ROLL_BACK,
        HAND_OVER,
        EMERGENCY
    }

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    EvidenceReader evidence;

    /** The version is 0 for a roll-back, and for an emergency that retires every version. */
    @RequiresRole(Role.VIEWER)
    public StepPreview of(Actor actor, String name, RiskyStep step, int version) {
        store.refresh();
        TrustSnapshot trust = store.snapshot();
        Keyring keyring = trust.keyring(name).orElseThrow(() -> ProblemException.notFound("keyring", name));
        RotationRules rules = database.read(em -> evidence.rules(em, trust, keyring));
        Consumer<Boolean> take = force -> {
            switch (step) {
                case PROMOTE -> rules.promote(version, force);
                case RETIRE -> rules.retire(version, force);
                case ROLL_BACK -> rules.rollBack(force);
                case HAND_OVER -> rules.handOver(version, force);
                case EMERGENCY ->
                    rules.emergency(
                            version == 0 ? null : version, keyring.encoding().generate(), force);
            }
        };
        // An emergency checks every holder, and a roll-back needs to check none.
        List<String> leftOut = step == RiskyStep.EMERGENCY || step == RiskyStep.ROLL_BACK
                ? List.of()
                : List.copyOf(keyring.rotation().leftOut());
        return refusal(() -> take.accept(true))
                .map(problem ->
                        new StepPreview(keyring.revision(), problem.getMessage(), true, List.of(), 0, List.of()))
                .or(() -> refusal(() -> take.accept(false)).map(problem -> forceable(keyring, problem, leftOut)))
                .orElseGet(() -> new StepPreview(keyring.revision(), null, false, List.of(), 0, leftOut));
    }

    private static StepPreview forceable(Keyring keyring, ProblemException refusal, List<String> leftOut) {
        List<?> blockers = (List<?>) refusal.details().getOrDefault("blockers", List.of());
        return new StepPreview(
                keyring.revision(),
                refusal.getMessage(),
                false,
                blockers.stream().map(Blocker.class::cast).toList(),
                (Integer) refusal.details().getOrDefault("blockerCount", 0),
                leftOut);
    }

    private static Optional<ProblemException> refusal(Runnable step) {
        try {
            step.run();
            return Optional.empty();
        } catch (ProblemException e) {
            return Optional.of(e);
        }
    }
}
