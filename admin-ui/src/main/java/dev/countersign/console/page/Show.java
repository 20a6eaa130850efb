package dev.countersign.console.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Durations;
import dev.countersign.core.Labelled;
import dev.countersign.core.Product;
import dev.countersign.ejb.fleet.node.NodeCondition;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.net.URLEncoder;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Formats values for the pages. Times are in UTC, as in the log and the exports. */
@Named
@ApplicationScoped
public class Show {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss 'UTC'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    @Inject
    Clock clock;

    public String getProductVersion() {
        return Product.VERSION;
    }

    public String time(Instant time) {
        return TIME.format(time);
    }

    public String date(Instant time) {
        return time(time).split(" ", 2)[0];
    }

    public String timeOfDay(Instant time) {
        return time(time).split(" ", 2)[1];
    }

    public String now() {
        return timeOfDay(clock.instant());
    }

    /** As in {@code 12 s ago} or {@code in 3 min}. */
    public String relative(Instant time) {
        Duration since = Duration.between(time, clock.instant());
        if (since.abs().toSeconds() == 0) {
            return "just now";
        }
        return since.isNegative() ? "in " + roughly(since.negated()) : roughly(since) + " ago";
    }

    /** How long ago, as in {@code 3 min}. */
    public String age(Instant time) {
        return roughly(Duration.between(time, clock.instant()).abs());
    }

    /** How far a clock is from ours. */
    public String offset(long millis) {
        Duration offset = Duration.ofMillis(millis);
        return offset.abs().toSeconds() == 0
                ? "in step"
                : roughly(offset.abs()) + (offset.isNegative() ? " behind" : " ahead");
    }

    public boolean drifts(long offsetMillis) {
        return Math.abs(offsetMillis) > NodeCondition.DRIFT_MILLIS;
    }

    /** An example of a time that a filter takes. */
    public String today() {
        return date(clock.instant());
    }

    public String shortened(String text, int length) {
        return text.length() <= length ? text : text.substring(0, length) + "…";
    }

    /** The start of a list that may be too long for a page. */
    public List<?> first(@Nullable List<?> items, int count) {
        return items == null ? List.of() : items.subList(0, Math.min(count, items.size()));
    }

    public String duration(Duration duration) {
        return Durations.format(duration);
    }

    public String number(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    /** As in {@code 1 node} or {@code 2 nodes}. */
    public String count(long number, String noun) {
        return counted(number, noun);
    }

    static String counted(long number, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }

    /** As in {@code v1, v2}. */
    public String versions(Collection<Integer> numbers) {
        return list(numbers.stream().map(number -> "v" + number).toList(), "none known");
    }

    /** The items between commas, or {@code none} when there are none. */
    public String list(@Nullable Collection<?> items, String none) {
        return items == null || items.isEmpty()
                ? none
                : items.stream()
                        .map(item -> item instanceof Labelled constant ? constant.label() : item.toString())
                        .collect(Collectors.joining(", "));
    }

    /** A link to a page about one thing, as in {@code node.xhtml?id=a%20b}. */
    public static String address(String page, String parameter, String value) {
        return page + ".xhtml?" + parameter + "=" + URLEncoder.encode(value, UTF_8);
    }

    public String link(String page, String parameter, String value) {
        return address(page, parameter, value);
    }

    private static String roughly(Duration length) {
        if (length.toSeconds() < 120) {
            return length.toSeconds() + " s";
        }
        if (length.toMinutes() < 120) {
            return length.toMinutes() + " min";
        }
        return length.toHours() < 48 ? length.toHours() + " h" : length.toDays() + " days";
    }
}
