package dev.countersign.ejb.platform.listing;

import dev.countersign.core.Durations;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The time range of a filter. Either end may be open. */
public record TimeSpan(@Nullable Instant from, @Nullable Instant until) {
    private static final Pattern TIME =
            Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)(?:[ T](\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?))?(?:Z| UTC)?");

    /**
     * Each end is empty, a time in UTC as the pages write it, or a length of time before now. The range includes the whole day,
     * minute or second that {@code until} names.
     */
    public static TimeSpan parse(String from, String until, Instant now) {
        Instant last = moment("until", until, now);
        return new TimeSpan(moment("from", from, now), last == null ? null : last.plus(restOf(until)));
    }

    /** Up to the last microsecond, which is what the database keeps. */
    private static Duration restOf(String text) {
        Matcher time = TIME.matcher(text);
        if (!time.matches() || text.contains(".")) {
            return Duration.ZERO;
        }
        String clock = time.group(2);
        ChronoUnit unit = clock == null
                ? ChronoUnit.DAYS
                : clock.length() == "00:00".length() ? ChronoUnit.MINUTES : ChronoUnit.SECONDS;
        return unit.getDuration().minusNanos(1000);
    }

    private static @Nullable Instant moment(String field, String text, Instant now) {
        if (text.isEmpty()) {
            return null;
        }
        Matcher time = TIME.matcher(text);
        try {
            return time.matches()
                    ? LocalDateTime.parse(time.group(1) + "T" + Objects.requireNonNullElse(time.group(2), "00:00"))
                            .toInstant(ZoneOffset.UTC)
                    : Collections.max(List.of(Instant.EPOCH, now.minus(Durations.parse(field, text))));
        } catch (DateTimeException | ProblemException e) {
            throw ProblemException.invalid(
                    field,
                    Text.quote(text)
                            + " is not a time. Write it like 2030-01-31 14:05, or like 15m for that long ago.");
        }
    }
}
