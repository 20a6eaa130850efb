package dev.countersign.core.scheme.structured;

import java.util.List;
import java.util.Map;

/**
 * An item or an inner list, with its parameters in order.
 *
 * @param value a Long, BigDecimal, String, {@link Token}, byte[] or Boolean, or an {@link InnerList}
 */
public record FieldItem(Object value, Map<String, Object> parameters) {
    public static FieldItem of(Object value) {
        return new FieldItem(value, Map.of());
    }

    /** A bare word, as opposed to a quoted string. */
    public record Token(String text) {}

    /** Items in parentheses. */
    public record InnerList(List<FieldItem> items) {}
}
