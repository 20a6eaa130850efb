package dev.countersign.console.page;

import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Named;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The fields of the open dialog. They live for one request, so no secret that was typed stays in the session. */
@Named("form")
@RequestScoped
public class DialogForm extends TypedFields {
    private final Map<String, @Nullable Object> values = new HashMap<>();

    @Override
    public Map<String, @Nullable Object> values() {
        return values;
    }
}
