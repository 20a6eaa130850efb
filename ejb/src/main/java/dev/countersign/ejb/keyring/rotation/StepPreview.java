package dev.countersign.ejb.keyring.rotation;

import dev.countersign.core.ProblemException;
import dev.countersign.core.rotation.Blocker;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The holders that a rotation step would break if it ran now, and why it would be refused.
 *
 * @param revision of the keyring that this is about
 * @param objection why it would be refused; absent if it would not
 * @param impossible not even force would help
 * @param broken the first of the holders whose requests may fail if it is forced
 * @param leftOut the holders and sites that the step does not check
 */
public record StepPreview(
        long revision,
        @Nullable String objection,
        boolean impossible,
        List<Blocker> broken,
        int brokenCount,
        List<String> leftOut) {
    public boolean needsForce() {
        return objection != null && !impossible;
    }

    public int unlisted() {
        return brokenCount - broken.size();
    }

    /** Refuses if the keyring has changed since an earlier preview, or if force would now break more holders. */
    public void requireAsShown(@Nullable Long shownRevision, @Nullable Long shownBroken) {
        if (shownRevision == null || shownRevision != revision || (shownBroken != null && shownBroken < brokenCount)) {
            throw ProblemException.conflict(
                    "The rotation has moved on since this was shown. Close it, and look again.");
        }
    }
}
