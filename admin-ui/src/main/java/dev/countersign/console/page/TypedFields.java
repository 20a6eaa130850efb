package dev.countersign.console.page;

import dev.countersign.core.Durations;
import dev.countersign.core.Labelled;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.ejb.platform.listing.TimeSpan;
import jakarta.servlet.ServletRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads form input, by the names that the admin API gives the fields. An empty field counts as not given. */
public abstract class TypedFields {
    /** The parameters of a request that is not for a page. */
    public static TypedFields of(ServletRequest request) {
        Map<String, @Nullable Object> parameters = new HashMap<>();
        request.getParameterMap().forEach((name, given) -> parameters.put(name, given[0]));
        return new TypedFields() {
            @Override
            public Map<String, @Nullable Object> values() {
                return parameters;
            }
        };
    }

    /** What the page's inputs are bound to. */
    public abstract Map<String, @Nullable Object> values();

    public void set(String name, @Nullable Object value) {
        values().put(name, shown(value));
    }

    /** Empty when not given. */
    public String text(String name) {
        return Text.clean(exact(name));
    }

    private String exact(String name) {
        return Objects.toString(values().get(name), "");
    }

    /** Exactly as it was typed. */
    public @Nullable String secret(String name) {
        return exact(name).isEmpty() ? null : exact(name);
    }

    public @Nullable String optional(String name) {
        return text(name).isEmpty() ? null : text(name);
    }

    public boolean flag(String name) {
        return Boolean.parseBoolean(text(name));
    }

    /** The ticked boxes of a group, or the lines of a text area. */
    public List<String> list(String name) {
        Object value = values().get(name);
        Stream<?> items = value instanceof Object[] ticked
                ? Arrays.stream(ticked)
                : text(name).lines();
        return items.map(item -> Text.clean(item.toString()))
                .filter(item -> !item.isEmpty())
                .toList();
    }

    /** The ids or host names in a field, which {@link IdList#format} fills. */
    public List<String> ids(String name) {
        return IdList.parse(name, text(name));
    }

    /** For a text area. */
    public void setLines(String name, @Nullable Collection<String> lines) {
        set(name, lines == null ? null : String.join("\n", lines));
    }

    public @Nullable Duration duration(String name) {
        return text(name).isEmpty() ? null : Durations.parse(name, withUnit(name));
    }

    /** The text of a length of time. The API takes a bare number as seconds, but a person may have meant days. */
    public String withUnit(String name) {
        String text = text(name);
        if (text.matches("[1-9]\\d{0,8}")) {
            throw ProblemException.invalid(
                    name,
                    "Add a unit: %1$ss for seconds, %1$sm for minutes, %1$sh for hours or %1$sd for days."
                            .formatted(text));
        }
        return text;
    }

    /** The times that the fields {@code from} and {@code until} give. */
    public TimeSpan span(Instant now) {
        return TimeSpan.parse(withUnit("from"), withUnit("until"), now);
    }

    public @Nullable Long number(String name) {
        if (!text(name).matches("\\d{0,18}")) {
            throw ProblemException.invalid(name, Text.quote(text(name)) + " is not a whole number. Use digits only.");
        }
        return text(name).isEmpty() ? null : Long.valueOf(text(name));
    }

    public <E extends Enum<E> & Labelled> @Nullable E choice(String name, Class<E> type) {
        return text(name).isEmpty() ? null : Labelled.parse(type, name, text(name));
    }

    private static @Nullable Object shown(@Nullable Object value) {
        if (value instanceof Collection<?> items) {
            return items.stream().map(TypedFields::shown).toArray();
        }
        if (value instanceof Labelled constant) {
            return constant.label();
        }
        if (value instanceof Duration duration) {
            return Durations.format(duration);
        }
        return value == null || value instanceof Boolean ? value : value.toString();
    }
}
