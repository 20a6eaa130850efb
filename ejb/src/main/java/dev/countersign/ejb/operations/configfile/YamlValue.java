package dev.countersign.ejb.operations.configfile;

import dev.countersign.core.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A value of a YAML file, with its place.
 *
 * @param line where it starts or, for a member of a map, where its key is
 * @param scalar a string, a whole number or a boolean
 * @param blank nothing at all was written, as after {@code callers:}
 */
record YamlValue(
        String file,
        int line,
        @Nullable Map<String, YamlValue> members,
        @Nullable List<YamlValue> items,
        @Nullable Object scalar,
        boolean blank) {

    boolean isNull() {
        return members == null && items == null && scalar == null;
    }

    YamlValue onLine(int next) {
        return new YamlValue(file, next, members, items, scalar, blank);
    }

    /** The innermost value on a path such as {@code rules[2].paths}. */
    YamlValue nearest(@Nullable String path) {
        YamlValue found = this;
        for (String step : Objects.toString(path, "").split("[.\\[\\]]+", -1)) {
            YamlValue next = found.child(step);
            if (next == null) {
                break;
            }
            found = next;
        }
        return found;
    }

    /** As maps, lists and scalars. A blank is refused: as null, an emptied list of callers would admit everyone. */
    @Nullable
    Object plain() {
        if (members != null) {
            Map<String, @Nullable Object> map = new LinkedHashMap<>();
            members.forEach((key, value) -> map.put(key, value.plain(Text.quote(key))));
            return map;
        }
        return items == null
                ? scalar
                : items.stream().map(item -> item.plain("This item")).toList();
    }

    FileProblem problem(String message) {
        return new FileProblem(file, line, message);
    }

    private @Nullable Object plain(String name) {
        if (blank) {
            throw problem(name + " has no value. Give it one, write [] for an empty list, or remove the line.")
                    .thrown();
        }
        return plain();
    }

    private @Nullable YamlValue child(String step) {
        if (items != null && step.matches("\\d{1,9}") && Integer.parseInt(step) < items.size()) {
            return items.get(Integer.parseInt(step));
        }
        return members == null ? null : members.get(step);
    }
}
