package dev.countersign.console.page;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Named;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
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

    /** Refuses an action whose dialog showed another revision of its subject, in the field {@code revision}. */
    public void requireUnchanged(String subject, @Nullable Long revision) {
        if (!Objects.equals(number("revision"), revision)) {
            throw ProblemException.conflict(
                    Text.quote(subject) + " has changed since this was shown. Close it, and look again.");
        }
    }
}
