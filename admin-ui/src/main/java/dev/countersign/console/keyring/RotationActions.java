package dev.countersign.console.keyring;

import dev.countersign.console.page.Choices;
import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Lazy;
import dev.countersign.core.Labelled;
import dev.countersign.core.ProblemException;
import dev.countersign.ejb.keyring.KeyringListing;
import dev.countersign.ejb.keyring.rotation.HandedSecret;
import dev.countersign.ejb.keyring.rotation.NewVersion;
import dev.countersign.ejb.keyring.rotation.RotationService;
import dev.countersign.ejb.keyring.rotation.StepPreview;
import dev.countersign.ejb.keyring.rotation.StepPreviewService;
import dev.countersign.ejb.keyring.rotation.StepPreviewService.RiskyStep;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import org.jspecify.annotations.Nullable;

/** The dialog actions for rotation steps. A step is forced only if its dialog showed which holders that would break. */
@Named
@RequestScoped
public class RotationActions extends ConsolePage {
    @Inject
    RotationService rotations;

    @Inject
    StepPreviewService previews;

    @Inject
    KeyringListing keyrings;

    private final Lazy<StepPreview> preview = new Lazy<>(() -> previews.of(actor(), name(), step(), version()));
    private @Nullable HandedSecret handed;

    /** Of the step whose dialog is open. */
    public @Nullable StepPreview preview() {
        return isRisky(dialog.name()) ? preview.get() : null;
    }

    /** Known only in the request that asked for it. */
    public @Nullable HandedSecret handed() {
        return handed;
    }

    @Override
    protected void fill(String dialogName) {
        if (isRisky(dialogName)) {
            form.set("revision", preview.get().revision());
            form.set("forcedPast", preview.get().needsForce() ? preview.get().brokenCount() : null);
        }
    }

    public void take() {
        dialog.attempt(() -> {
            preview.get().requireAsShown(form.number("revision"), form.number("forcedPast"));
            take(step(), version(), form.number("forcedPast") != null);
        });
    }

    public void rotate() {
        dialog.attempt("The timer is rotating " + name() + ".", () -> {
            requireAsShown();
            rotations.rotate(actor(), name());
        });
    }

    public void stage() {
        dialog.attempt("Staged a new version.", () -> rotations.stage(actor(), name(), newVersion()));
    }

    public void confirm() {
        dialog.attempt(
                "Confirmed " + dialog.subject() + ".",
                () -> rotations.confirm(actor(), name(), dialog.subject(), shownVersion()));
    }

    public void leaveOut() {
        dialog.attempt("Left " + dialog.subject() + " out.", () -> {
            requireAsShown();
            rotations.leaveOut(actor(), name(), dialog.subject(), true);
        });
    }

    public void waitFor() {
        dialog.attempt(
                "Waiting for " + dialog.subject() + " again.",
                () -> rotations.leaveOut(actor(), name(), dialog.subject(), false));
    }

    /** Refuses if a rotation has started, ended or taken a step since the dialog opened. */
    private void requireAsShown() {
        if (!form.text("progress").equals(KeyringPage.progress(keyrings.get(actor(), name())))) {
            throw ProblemException.conflict(
                    "The rotation has moved on since this was shown. Close it, and look again.");
        }
    }

    private void take(RiskyStep step, int version, boolean force) {
        switch (step) {
            case PROMOTE ->
                dialog.attempt(
                        "Version " + version + " is primary.",
                        () -> rotations.promote(actor(), name(), version, force));
            case RETIRE ->
                dialog.attempt(
                        "Retired version " + version + ".", () -> rotations.retire(actor(), name(), version, force));
            case ROLL_BACK -> dialog.attempt("Rolled back.", () -> rotations.rollBack(actor(), name(), force));
            case EMERGENCY ->
                dialog.attempt(
                        "The leaked secret is retired.",
                        () -> rotations.emergency(actor(), name(), version == 0 ? null : version, newVersion(), force));
            case HAND_OVER -> {
                handed = rotations.handOver(actor(), name(), version, force);
                dialog.next("secret");
            }
        }
    }

    private int shownVersion() {
        Long shown = form.number("arriving");
        return shown == null ? 0 : shown.intValue();
    }

    private static boolean isRisky(String dialogName) {
        return Choices.of(RiskyStep.values()).contains(dialogName);
    }

    private RiskyStep step() {
        return Labelled.parse(RiskyStep.class, "step", dialog.name());
    }

    private int version() {
        if (!dialog.subject().matches("\\d{0,9}")) {
            throw ProblemException.notFound("version", dialog.subject());
        }
        return dialog.subject().isEmpty() ? 0 : Integer.parseInt(dialog.subject());
    }

    private NewVersion newVersion() {
        return new NewVersion(form.secret("secret"), form.flag("allowWeak"));
    }

    private String name() {
        return query.text("id");
    }
}
