package dev.countersign.core.joinrule;

import com.fasterxml.jackson.core.JsonPointer;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The payload of a platform's token, read by claim name or by JSON Pointer (RFC 6901). */
public record TokenClaims(Map<String, Object> payload) {
    /** The claim's value, if it is a single one. */
    public Optional<String> single(String key) {
        return text(at(key));
    }

    /** The claim's value, or its elements if it is a list. */
    List<String> values(String key) {
        Object value = at(key);
        return value instanceof List<?> list
                ? list.stream().flatMap(element -> text(element).stream()).toList()
                : text(value).stream().toList();
    }

    /** Whole numbers and booleans count as their JSON text. */
    static Optional<String> text(@Nullable Object value) {
        return value instanceof String
                        || value instanceof Boolean
                        || value instanceof Integer
                        || value instanceof Long
                        || value instanceof BigInteger
                ? Optional.of(value.toString())
                : Optional.empty();
    }

    private @Nullable Object at(String key) {
        if (!key.startsWith("/")) {
            return payload.get(key);
        }
        Object value = payload;
        for (JsonPointer step = JsonPointer.compile(key); !step.matches(); step = step.tail()) {
            int index = step.getMatchingIndex();
            if (value instanceof Map<?, ?> object) {
                value = object.get(step.getMatchingProperty());
            } else if (value instanceof List<?> list && index >= 0 && index < list.size()) {
                value = list.get(index);
            } else {
                return null;
            }
        }
        return value;
    }
}
