package dev.countersign.core.service;

import dev.countersign.core.Names;
import dev.countersign.core.Text;
import dev.countersign.core.hint.Diagnosis;
import dev.countersign.core.rejection.PolicyCount;
import dev.countersign.core.rejection.Rejection;
import dev.countersign.core.rejection.RequestDetails;
import dev.countersign.core.traffic.Call;
import dev.countersign.core.traffic.UnprovenCounts;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sanitizes a service's {@link ServiceActivity} for storage: limits it to the service's rights, converts times to the
 * site's clock, and escapes its texts.
 *
 * @param sent when the service sent it, by its own clock
 */
public record ServiceReport(ServiceRights rights, ServiceIds ids, Instant sent, Instant now) {
    private static final long MAX_COUNT = Integer.MAX_VALUE;
    private static final int MAX_SOURCE = 64;
    private static final int MAX_SAMPLE_ID = 16;
    private static final Duration OLDEST = Duration.ofDays(1);

    /** Drops invalid entries, since refusing the whole batch would make the service resend it for ever. */
    public ServiceActivity checked(ServiceActivity reported) {
        ServiceCalls.requireAtMost(ServiceCalls.MAX_REJECTIONS, reported.rejections());
        ServiceCalls.requireAtMost(ServiceCalls.MAX_ENTRIES, reported.counts());
        ServiceCalls.requireAtMost(ServiceCalls.MAX_ENTRIES, reported.secretUses());
        ServiceCalls.requireAtMost(ServiceCalls.MAX_CALLS, reported.callsOrNone());
        return new ServiceActivity(
                reported.rejections().stream()
                        .filter(rejection -> rights.verifies(rejection.policy()) && rejection.reason() != null)
                        .map(this::checked)
                        .toList(),
                reported.counts().stream()
                        .filter(count -> rights.verifies(count.policy()))
                        .map(count -> new PolicyCount(
                                count.policy(),
                                bounded(count.accepted()),
                                bounded(count.refused()),
                                bounded(count.passedOn()),
                                bounded(count.unchecked())))
                        .toList(),
                reported.secretUses().stream()
                        .flatMap(use -> rights.witnessed(use, ownTime(use.lastUsed())).stream())
                        .toList(),
                calls(reported)
                        .filter(call -> call.allowed() + call.refused() > 0)
                        .toList());
    }

    private Stream<Call> calls(ServiceActivity reported) {
        if (reported.calls() == null) {
            return reported.counts().stream()
                    .filter(count -> rights.verifies(count.policy()))
                    .map(count -> UnprovenCounts.unreportedLine(
                            count.policy(),
                            bounded(count.accepted()) + bounded(count.passedOn()) + bounded(count.unchecked()),
                            now));
        }
        return reported.calls().stream()
                .filter(call -> rights.verifies(call.policy()))
                .map(this::checked);
    }

    /** A call that the service could not have seen keeps only its count, as the policy may just have changed. */
    private Call checked(Call call) {
        return call.wellFormed() && rights.couldSee(call)
                ? call.withCounts(
                        bounded(call.allowed()),
                        bounded(call.refused()),
                        ownTime(call.firstSeen()),
                        ownTime(call.lastSeen()))
                : UnprovenCounts.unreportedLine(call.policy(), bounded(call.allowed()), now);
    }

    private Rejection checked(Rejection rejection) {
        RequestDetails particulars = rejection.particulars();
        Diagnosis diagnosis = rejection.diagnosis();
        return new Rejection(
                ids.stored(rejection.id()),
                rejection.policy(),
                rejection.scheme(),
                rejection.reason(),
                optional(rejection.claimedNode(), Names.MAX_NODE_ID),
                optional(rejection.source(), MAX_SOURCE),
                rejection.overflow(),
                rejection.passedOn(),
                bounded(rejection.count()),
                ownTime(rejection.firstSeen()),
                ownTime(rejection.lastSeen()),
                particulars == null ? null : checked(particulars),
                diagnosis == null || diagnosis.hint() == null
                        ? null
                        : new Diagnosis(diagnosis.hint(), line(diagnosis.explanation(), RequestDetails.MAX_LENGTH)),
                optional(rejection.sample(), MAX_SAMPLE_ID));
    }

    private static RequestDetails checked(RequestDetails particulars) {
        String expected = particulars.expectedText();
        return new RequestDetails(
                line(particulars.detail(), RequestDetails.MAX_LENGTH),
                line(particulars.request(), RequestDetails.MAX_LENGTH),
                expected == null ? null : printable(expected, RequestDetails.MAX_LENGTH, true),
                optional(particulars.bodyExcerpt(), RequestDetails.MAX_LENGTH));
    }

    private Instant ownTime(@Nullable Instant reported) {
        if (reported == null || reported.isAfter(sent)) {
            return now;
        }
        return now.minus(reported.isBefore(sent.minus(OLDEST)) ? OLDEST : Duration.between(reported, sent));
    }

    private static long bounded(long count) {
        return Math.max(0, Math.min(MAX_COUNT, count));
    }

    private static @Nullable String optional(@Nullable String text, int length) {
        return text == null ? null : line(text, length);
    }

    private static String line(@Nullable String text, int length) {
        return printable(Objects.requireNonNullElse(text, ""), length, false);
    }

    /** The service has escaped it, and escaping it again would double its backslashes. */
    private static String printable(String text, int length, boolean keepLineEnds) {
        return text.substring(0, Math.min(text.length(), length))
                .codePoints()
                .map(c -> Text.isPrintable(c) || (keepLineEnds && c == '\n') ? c : '?')
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    }
}
