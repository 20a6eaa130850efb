package dev.countersign.core.gossip;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.HashMap;
import java.util.Map;

/** The latest {@link Birth} of each run. A site that has heard of one has heard of that run's earlier ones. */
public record Births(@JsonValue Map<String, Long> latest) {
    public static final Births NONE = new Births(Map.of());

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public Births {
        latest = Map.copyOf(latest);
    }

    Births with(Birth birth) {
        return join(new Births(Map.of(birth.run(), birth.revision())));
    }

    public Births join(Births other) {
        Map<String, Long> joined = new HashMap<>(latest);
        other.latest.forEach((run, revision) -> joined.merge(run, revision, Math::max));
        return new Births(joined);
    }

    public boolean covers(Births other) {
        return other.latest.entrySet().stream()
                .allMatch(birth -> birth.getValue() <= latest.getOrDefault(birth.getKey(), -1L));
    }
}
