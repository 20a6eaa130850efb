package dev.countersign.cli.admin;

import dev.countersign.core.json.Json;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request's JSON object. An option that the user left out is left out of it. */
public final class Fields {
    private final Map<String, Object> members = new LinkedHashMap<>();

    public Fields with(String name, @Nullable Object value) {
        if (value != null) {
            members.put(name, value);
        }
        return this;
    }

    public Fields without(String name) {
        members.remove(name);
        return this;
    }

    byte[] bytes() {
        return Json.LENIENT.bytes(members);
    }
}
