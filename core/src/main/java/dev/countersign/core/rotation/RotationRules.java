package dev.countersign.core.rotation;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.keyring.VersionState;
import dev.countersign.core.secret.Secret;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The steps of one keyring's rotation, each refused unless the evidence shows it to be safe or it is forced. Every step
 * returns the new keyring, and leaves this object unchanged.
 */
public final class RotationRules {
    private static final String CURE = "Wait, leave a holder out, or force the step and let its requests fail.";

    private final Keyring keyring;
    private final StepSafety safety;
    private final Instant now;

    public RotationRules(Keyring keyring, List<Holder> holders, RotationEvidence evidence, Instant now) {
        this.keyring = keyring;
        this.safety = new StepSafety(keyring, holders, evidence);
        this.now = now;
    }

    /** Whether this site's scheduler may have something to do, so that it is worth gathering the evidence. */
    public static boolean concernsTimer(Keyring keyring, String site, Instant now) {
        String driver = keyring.rotation().settings().site();
        return (driver == null || driver.equals(site))
                && (keyring.rotation().marks().containsKey(VersionMark.DRIVEN) || isDue(keyring, now));
    }

    public RotationStatus status() {
        return RotationStatus.of(keyring, safety);
    }

    /** Takes every step that the scheduler is responsible for and that is safe. */
    public Keyring advance() {
        Keyring next = keyring;
        for (SecretVersion version : keyring.retiring()) {
            if (isDriven(version) && safety.ofRetiring(version).ready()) {
                next = next.retire(version.number(), now);
            }
        }
        Optional<SecretVersion> staged = keyring.staged();
        if (staged.isPresent()
                && isDriven(staged.get())
                && safety.ofPromoting(staged.get()).ready()) {
            return next.promote(staged.get().number(), now);
        }
        return isDue(next, now) ? next.rotate(now) : next;
    }

    public Keyring promote(int number, boolean force) {
        if (keyring.staged().isEmpty() && keyring.fallback().equals(Optional.of(keyring.require(number)))) {
            return rollBack(force);
        }
        Keyring next = keyring.promote(number, now);
        if (!next.equals(keyring)) {
            safety.ofPromoting(keyring.require(number))
                    .require(force, "Version " + number + " cannot be promoted yet", CURE);
        }
        return next;
    }

    public Keyring retire(int number, boolean force) {
        Keyring next = keyring.retire(number, now);
        if (!next.equals(keyring)) {
            safety.ofRetiring(keyring.require(number))
                    .require(force, "Version " + number + " cannot be retired yet", CURE);
        }
        return keyring.require(number).state() == VersionState.STAGED ? keepingCure(next, force) : next;
    }

    /** Needs no evidence, since it returns to a version that every holder still accepts. */
    public Keyring rollBack(boolean force) {
        return keepingCure(keyring.rollBack(now), force);
    }

    /** Lets a person see a version's secret, once a caller could sign with it and not be refused. */
    public Keyring handOver(int number, boolean force) {
        Keyring next = keyring.handOver(number);
        safety.ofHandingOver(keyring.require(number))
                .require(force, "Version " + number + " cannot be handed over yet", CURE);
        return next;
    }

    /** Stops waiting for a holder until this rotation ends, or waits for it again. */
    public Keyring leaveOut(String holder, boolean out) {
        if (out && !holder.startsWith(SiteEvidence.HOLDER)) {
            requireHolder(holder);
        }
        return keyring.withRotation(keyring.rotation().withLeftOut(holder, out));
    }

    /**
     * An administrator confirms that a holder has and uses the staged version, or the primary if none is staged.
     *
     * @param meant if given, the number of the version that the administrator has checked
     */
    public Keyring confirm(String holder, @Nullable Integer meant) {
        if (requireHolder(holder).reports()) {
            throw ProblemException.conflict(Text.quote(holder)
                    + " has joined, so only its agent can confirm. Start the agent, or leave it out.");
        }
        SecretVersion version = keyring.staged().orElse(keyring.primary());
        if (meant != null && meant != version.number()) {
            throw ProblemException.conflict(
                    "Keyring " + keyring.name() + " now needs its holders to have version " + version.number()
                            + ", not " + meant + ". Check that " + Text.quote(holder) + " has it, then confirm again.");
        }
        return keyring.withRotation(keyring.rotation().withConfirmed(holder, version, now))
                .handOver(version.number());
    }

    /** The holders that {@link #emergency} would break. */
    public List<Blocker> emergencyCasualties(@Nullable Integer leaked) {
        return safety.casualties(withoutLeaked(leaked, keyring.encoding().generate()), now);
    }

    /**
     * Retires a leaked version at once. It must be forced if any holder will fail.
     *
     * @param leaked when absent, every version: whoever read one from a holder could read them all
     * @param replacement becomes primary, if no other version can
     */
    public Keyring emergency(@Nullable Integer leaked, Secret replacement, boolean force) {
        Keyring next = withoutLeaked(leaked, replacement);
        StepReadiness.blockedBy(safety.casualties(next, now))
                .require(force, "An emergency rotation breaks holders", "Force it to go ahead.");
        return next;
    }

    /** When the schedule starts the next rotation. A roll-back counts as one, or it would be undone at once. */
    static Optional<Instant> scheduled(Keyring keyring) {
        Instant last = Collections.max(
                List.of(keyring.primary().since(), keyring.newest().since()));
        return Optional.ofNullable(keyring.rotation().settings().every()).map(last::plus);
    }

    private static boolean isDue(Keyring keyring, Instant now) {
        return scheduled(keyring).filter(due -> !due.isAfter(now)).isPresent()
                && keyring.staged().isEmpty()
                && keyring.accepted().size() < Keyring.MAX_ACCEPTED;
    }

    private static Keyring keepingCure(Keyring next, boolean force) {
        if (!force && next.rotation().has(next.primary(), VersionMark.COMPROMISED)) {
            throw ProblemException.conflict(
                    "This would keep version " + next.primary().number()
                            + " in use, and a revoked node or a removed site has its secret."
                            + " Let the rotation finish, or force the step.");
        }
        return next;
    }

    private Keyring withoutLeaked(@Nullable Integer leaked, Secret replacement) {
        if (leaked == null) {
            return keyring.replaceAll(replacement, now);
        }
        if (keyring.require(leaked).state() != VersionState.PRIMARY) {
            return keyring.retire(leaked, now);
        }
        Keyring next = keyring.staged().isPresent() ? keyring : keyring.stage(replacement, now);
        return next.promote(next.staged().orElseThrow().number(), now).retire(leaked, now);
    }

    private boolean isDriven(SecretVersion version) {
        return keyring.rotation().has(version, VersionMark.DRIVEN);
    }

    private Holder requireHolder(String id) {
        return safety.states().stream()
                .map(HolderState::holder)
                .filter(holder -> holder.id().equals(id))
                .findFirst()
                .orElseThrow(() -> new ProblemException(
                        ProblemException.Kind.NOT_FOUND,
                        Text.quote(id) + " is not a holder of keyring " + keyring.name()
                                + ". Its status lists the holders."));
    }
}
