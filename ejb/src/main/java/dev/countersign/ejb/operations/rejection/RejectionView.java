package dev.countersign.ejb.operations.rejection;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.countersign.core.hint.Hint;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.rejection.Rejection;
import dev.countersign.core.rejection.RequestDetails;
import dev.countersign.core.rejection.RequestSample;
import dev.countersign.ejb.verification.RejectionRow;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A rejection as administrators see it.
 *
 * @param request the method and target of the request that was looked up by its id, or else of one in the group
 * @param expectedText what that request should have signed
 */
@JsonInclude(JsonInclude.Include.ALWAYS)
public record RejectionView(
        String id,
        Reason reason,
        @Nullable Hint hint,
        String explanation,
        String policy,
        @Nullable SchemeName scheme,
        @Nullable String claimedNode,
        @Nullable String source,
        long count,
        Instant firstSeen,
        Instant lastSeen,
        boolean passedOn,
        boolean overflow,
        @Nullable String request,
        @Nullable String expectedText,
        @Nullable String bodyExcerpt) {

    private static final String NOT_KEPT =
            " The details of this request are not stored, so its own mistake is not known."
                    + " Look up rejection %s for another request that failed for this reason.";

    static RejectionView of(RejectionRow row) {
        return of(row.rejection(), "");
    }

    /** Without a sample's id, the group. With one, never the details or the hint of another request. */
    static RejectionView of(RejectionRow row, @Nullable String sample) {
        if (sample == null) {
            return of(row);
        }
        Optional<RequestSample> kept =
                row.samples().stream().filter(one -> one.id().equals(sample)).findFirst();
        return of(row.rejection().about(kept.orElse(null)), kept.isPresent() ? "" : NOT_KEPT.formatted(row.id()));
    }

    private static RejectionView of(Rejection rejection, String note) {
        Optional<RequestDetails> particulars = Optional.ofNullable(rejection.particulars());
        return new RejectionView(
                rejection.id(),
                rejection.reason(),
                rejection.diagnosis() == null ? null : rejection.diagnosis().hint(),
                rejection.explanation() + note,
                rejection.policy(),
                rejection.scheme(),
                rejection.claimedNode(),
                rejection.source(),
                rejection.count(),
                rejection.firstSeen(),
                rejection.lastSeen(),
                rejection.passedOn(),
                rejection.overflow(),
                particulars.map(RequestDetails::request).orElse(null),
                particulars.map(RequestDetails::expectedText).orElse(null),
                particulars.map(RequestDetails::bodyExcerpt).orElse(null));
    }
}
