package dev.countersign.core.rejection;

import dev.countersign.core.hint.Diagnosis;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A group of failures that share policy, scheme, reason, claimed node, source, outcome and hour. Its request details
 * and its hint are those of one of them.
 *
 * @param id the group's, the same on every instance; {@link RejectionIds#parts} finds it from a caller's id
 * @param claimedNode unproven, escaped and cut short
 * @param overflow too many groups were open, so this one leaves out the claimed node, the source or both
 * @param passedOn a soft policy let the requests through
 * @param count in a batch, those since the batch before
 * @param sample in a batch, the {@link RequestSample#id} of the request that the details and the hint are about. A batch
 *     has an entry for each sample. Absent from the first release
 */
public record Rejection(
        String id,
        String policy,
        @Nullable SchemeName scheme,
        Reason reason,
        @Nullable String claimedNode,
        @Nullable String source,
        boolean overflow,
        boolean passedOn,
        long count,
        Instant firstSeen,
        Instant lastSeen,
        @Nullable RequestDetails particulars,
        @Nullable Diagnosis diagnosis,
        @Nullable String sample) {

    /** This group, with a later batch of it added. */
    public Rejection plus(Rejection later) {
        // A request stays with its own hint, and one that has a hint says more than one that has none.
        Rejection shown = later.diagnosis != null || (diagnosis == null && later.particulars != null) ? later : this;
        return new Rejection(
                id,
                policy,
                scheme,
                reason,
                claimedNode,
                source,
                overflow,
                later.passedOn,
                count + later.count,
                Collections.min(List.of(firstSeen, later.firstSeen)),
                Collections.max(List.of(lastSeen, later.lastSeen)),
                shown.particulars != null ? shown.particulars : particulars,
                shown.diagnosis,
                null);
    }

    /** This group, with the details and the hint of one request, or with none. */
    public Rejection about(@Nullable RequestSample request) {
        return new Rejection(
                id,
                policy,
                scheme,
                reason,
                claimedNode,
                source,
                overflow,
                passedOn,
                count,
                firstSeen,
                lastSeen,
                request == null ? null : request.details(),
                request == null ? null : request.diagnosis(),
                request == null ? null : request.id());
    }

    /** The cause in plain words: the reason, the detail and the hint. */
    public String explanation() {
        return Stream.of(
                        reason.explanation(),
                        particulars == null ? "" : particulars.detail(),
                        diagnosis == null ? "" : diagnosis.explanation())
                .filter(sentence -> !sentence.isEmpty())
                .collect(Collectors.joining(" "));
    }
}
