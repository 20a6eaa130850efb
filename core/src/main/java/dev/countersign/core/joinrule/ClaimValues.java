package dev.countersign.core.joinrule;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The values that a join rule accepts for one claim. Each is a text, which may end in {@code *}. In JSON it is a text or a list. */
public record ClaimValues(List<String> patterns) {
    private static final int MAX_PATTERNS = 100;
    private static final int MAX_LENGTH = 512;

    public ClaimValues {
        patterns = List.copyOf(patterns);
        if (patterns.isEmpty() || patterns.size() > MAX_PATTERNS) {
            throw ProblemException.invalid("claims", "Give each claim 1 to " + MAX_PATTERNS + " values.");
        }
        for (String pattern : patterns) {
            if (pattern.isEmpty()
                    || pattern.length() > MAX_LENGTH
                    || !pattern.codePoints().allMatch(Text::isPrintable)) {
                throw ProblemException.invalid(
                        "claims",
                        Text.quote(pattern) + " is not a claim's value. Use 1 to " + MAX_LENGTH
                                + " printable characters.");
            }
            if (fixedPart(pattern).contains("*")) {
                throw ProblemException.invalid("claims", Text.quote(pattern) + " has a * that is not at its end.");
            }
        }
    }

    public static ClaimValues of(String... patterns) {
        return new ClaimValues(List.of(patterns));
    }

    /** Parses lines of the form {@code CLAIM=VALUE}. A claim that is repeated accepts each of its values. */
    public static Map<String, ClaimValues> parse(List<String> lines) {
        Map<String, List<String>> values = new TreeMap<>();
        for (String line : lines) {
            String[] parts = line.split("=", 2);
            if (parts.length != 2) {
                throw ProblemException.invalid(
                        "claims", "Write " + Text.quote(line) + " as CLAIM=VALUE, such as ref=refs/heads/main.");
            }
            values.computeIfAbsent(parts[0].strip(), key -> new ArrayList<>()).add(parts[1].strip());
        }
        return values.entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getKey, entry -> new ClaimValues(entry.getValue())));
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    static ClaimValues fromJson(Object json) {
        List<?> values = json instanceof List<?> list ? list : List.of(json);
        return new ClaimValues(values.stream()
                .map(
                        value -> TokenClaims.text(value)
                                .orElseThrow(
                                        () -> ProblemException.invalid(
                                                "claims",
                                                "A claim's value is a text or a list of texts. Name a nested claim by a JSON Pointer, such as /kubernetes.io/namespace.")))
                .toList());
    }

    @JsonValue
    Object toJson() {
        return patterns.size() == 1 ? patterns.get(0) : patterns;
    }

    public boolean accepts(String value) {
        return patterns.stream()
                .anyMatch(pattern ->
                        pattern.endsWith("*") ? value.startsWith(fixedPart(pattern)) : value.equals(pattern));
    }

    /** The pattern without its final star. */
    static String fixedPart(String pattern) {
        return pattern.endsWith("*") ? pattern.substring(0, pattern.length() - 1) : pattern;
    }

    @Override
    public String toString() {
        return String.join(" or ", patterns);
    }
}
