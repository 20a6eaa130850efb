package dev.countersign.core.json;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One field's value before and after a change, as the API writes it. Null means that it had no value.
 *
 * @param subject what the field belongs to, such as {@code policies/orders}; absent where the context names it
 */
public record FieldChange(
        @Nullable String subject,
        String field,
        @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable Object before,
        @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable Object after) {

    /** Compares two records or maps member by member. Null stands for something that does not exist. */
    public static List<FieldChange> between(@Nullable Object before, @Nullable Object after) {
        Map<String, Object> old = before == null ? Map.of() : Json.members(before);
        Map<String, Object> next = after == null ? Map.of() : Json.members(after);
        Set<String> fields = new LinkedHashSet<>(next.keySet());
        fields.addAll(old.keySet());
        return fields.stream()
                .filter(field -> !Objects.equals(old.get(field), next.get(field)))
                .map(field -> new FieldChange(null, field, old.get(field), next.get(field)))
                .toList();
    }

    public FieldChange about(String owner) {
        return new FieldChange(owner, field, before, after);
    }

    /** As one line, such as {@code mode: enforce -> off}. */
    public String describe() {
        return (subject == null ? "" : subject + " ") + field + ": " + text(before) + " -> " + text(after);
    }

    private static String text(@Nullable Object value) {
        if (value == null) {
            return "(none)";
        }
        return value instanceof String text ? text : Json.LENIENT.text(value);
    }
}
