package dev.countersign.core.request;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** A request's header lines. Names ignore case, and a name's values keep their order. */
public final class RequestHeaders {
    public static final RequestHeaders NONE = new RequestHeaders(Map.of());

    private final Map<String, List<String>> byName;

    private RequestHeaders(Map<String, List<String>> byName) {
        this.byName = byName;
    }

    public static RequestHeaders of(Map<String, ? extends Collection<String>> headers) {
        Builder builder = builder();
        headers.forEach((name, values) -> values.forEach(value -> builder.add(name, value)));
        return builder.build();
    }

    public static Builder builder() {
        return new Builder();
    }

    /** One value for each line of that name. A name in lower case is found soonest. */
    public List<String> all(String name) {
        List<String> values = byName.get(name);
        return values != null ? values : byName.getOrDefault(name.toLowerCase(Locale.ROOT), List.of());
    }

    /** The names, in lower case. */
    public Set<String> names() {
        return Collections.unmodifiableSet(byName.keySet());
    }

    /** A copy in which these values replace the name's. No values remove it. */
    public RequestHeaders with(String name, String... values) {
        Map<String, List<String>> next = new HashMap<>(byName);
        next.put(name.toLowerCase(Locale.ROOT), List.of(values));
        next.values().removeIf(List::isEmpty);
        return new RequestHeaders(next);
    }

    /** Names only: values may be credentials. */
    @Override
    public String toString() {
        return names().toString();
    }

    /** Collects header lines. */
    public static final class Builder {
        private Map<String, List<String>> byName = new HashMap<>();

        private Builder() {}

        public Builder add(String name, String value) {
            byName.merge(
                    name.toLowerCase(Locale.ROOT),
                    List.of(value),
                    (earlier, later) ->
                            Stream.concat(earlier.stream(), later.stream()).toList());
            return this;
        }

        /** Hands over the lines, and leaves this builder empty. */
        public RequestHeaders build() {
            RequestHeaders headers = new RequestHeaders(byName);
            byName = new HashMap<>();
            return headers;
        }
    }
}
