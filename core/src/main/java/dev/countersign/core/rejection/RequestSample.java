package dev.countersign.core.rejection;

import dev.countersign.core.hint.Diagnosis;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One failed request of a group, with the hint that was found for that request.
 *
 * @param id the request's half of the id that its caller was given
 */
public record RequestSample(
        String id, RequestDetails details, @Nullable Diagnosis diagnosis) {
    /** How many samples a group keeps. It keeps fewer if they are long, but always its first and its latest. */
    static final int MAX_KEPT = 20;

    static final int MAX_CHARACTERS = 8000;

    /** The sample in an entry of a batch. A verifier of the first release sends none. */
    public static Optional<RequestSample> of(Rejection entry) {
        return entry.sample() == null || entry.particulars() == null
                ? Optional.empty()
                : Optional.of(new RequestSample(entry.sample(), entry.particulars(), entry.diagnosis()));
    }

    /** Adds this to a group's samples, oldest first. The first always stays, and the oldest of the others make room. */
    public List<RequestSample> addedTo(List<RequestSample> samples) {
        List<RequestSample> kept = new ArrayList<>(samples);
        kept.replaceAll(old -> old.id.equals(id) && diagnosis != null ? this : old);
        if (kept.stream().noneMatch(old -> old.id.equals(id))) {
            kept.add(this);
        }
        while (kept.size() > MAX_KEPT
                || (kept.size() > 2
                        && kept.stream().mapToInt(RequestSample::characters).sum() > MAX_CHARACTERS)) {
            kept.remove(1);
        }
        return kept;
    }

    private int characters() {
        return details.toString().length()
                + (diagnosis == null ? 0 : diagnosis.explanation().length());
    }
}
