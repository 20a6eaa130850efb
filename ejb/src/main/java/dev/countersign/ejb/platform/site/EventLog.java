package dev.countersign.ejb.platform.site;

import dev.countersign.core.LogFormat;
import dev.countersign.core.Settings;
import dev.countersign.core.Text;
import dev.countersign.core.json.Json;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Logs an event as one line. In the JSON format the record's message is an object with the event's fields, so they
 * survive any application server's formatter. The launcher's formatter makes them members of its line.
 */
@ApplicationScoped
public class EventLog {
    public static final String LOGGER = "dev.countersign.events";
    private static final Logger LOG = Logger.getLogger(LOGGER);
    private static final int MAX_MESSAGE = 8000;

    private volatile LogFormat format = LogFormat.TEXT;

    @Inject
    Settings settings;

    void start(@Observes @Priority(0) StartedEvent started) {
        format = settings.choice(LogFormat.SETTING, LogFormat.TEXT);
    }

    /** {@code fields} is a record or a map. Neither it nor the message needs escaping. */
    public void log(Level level, String event, String message, Object fields) {
        if (!LOG.isLoggable(level)) {
            return;
        }
        if (format == LogFormat.TEXT) {
            LOG.log(level, event + ": " + Text.escape(message, MAX_MESSAGE));
            return;
        }
        Map<String, Object> line = new LinkedHashMap<>();
        line.put("event", event);
        line.put("message", message);
        // Apart from the line's own fields, since an audit entry has a time too.
        line.put(event.split("\\.", 2)[0], fields);
        LOG.log(level, LogFormat.oneLine(Json.LENIENT.text(line)));
    }
}
