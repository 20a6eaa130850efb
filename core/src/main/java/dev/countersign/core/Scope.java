package dev.countersign.core;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The names that a token or a directory group may change. In JSON it is the list of its patterns.
 *
 * @param patterns in which {@code *} stands for any characters
 */
public record Scope(@JsonValue List<String> patterns) implements Serializable {
    static final int MAX_PATTERNS = 20;

    private static final Pattern PATTERN = Pattern.compile("[A-Za-z0-9._:@*-]{1,64}");

    public Scope {
        if (patterns.isEmpty()) {
            throw ProblemException.invalid(
                    "scope", "A scope needs a pattern, such as shop-*. Leave the scope out for the whole site.");
        }
        for (String pattern : patterns) {
            if (!PATTERN.matcher(pattern).matches()) {
                throw ProblemException.invalid(
                        "scope",
                        Text.quote(pattern)
                                + " is not a valid pattern. Use 1 to 64 letters, digits or any of . _ : @ -,"
                                + " and * for any characters.");
            }
        }
        patterns = patterns.stream().distinct().sorted().toList();
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    static Scope read(List<String> patterns) {
        return new Scope(patterns);
    }

    /** From an administrator's input. */
    public static Scope of(List<String> patterns) {
        if (patterns.size() > MAX_PATTERNS) {
            throw ProblemException.invalid("scope", "A scope has at most " + MAX_PATTERNS + " patterns.");
        }
        return new Scope(patterns);
    }

    /** From an administrator's input, with commas or spaces between the patterns. */
    public static Scope parse(String text) {
        return of(List.of(text.strip().split("[,\\s]+")));
    }

    public static Scope union(Collection<Scope> scopes) {
        return new Scope(
                scopes.stream().flatMap(scope -> scope.patterns.stream()).toList());
    }

    /** Whether a pattern matches the name or, if the name is itself a pattern, everything that the name matches. */
    public boolean covers(String name) {
        return patterns.stream().anyMatch(pattern -> Names.matches(pattern, name));
    }

    public boolean includes(Scope other) {
        return other.patterns.stream().allMatch(this::covers);
    }

    @Override
    public String toString() {
        return String.join(",", patterns);
    }
}
