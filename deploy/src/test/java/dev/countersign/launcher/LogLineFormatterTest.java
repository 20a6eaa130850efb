package dev.countersign.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.core.json.Json;
import dev.countersign.ejb.platform.site.EventLog;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import org.junit.jupiter.api.Test;

class LogLineFormatterTest {
    @Test
    void anyTextAndAStackTraceStayInsideOneLineOfJson() {
        String hostile = "{\"event\":\"forged\"}\n\\\u001b[2J\u2028é\ud800";
        LogRecord record = record("org.example", hostile);
        record.setThrown(new IllegalStateException(hostile));

        JsonNode line = format(record);

        assertThat(line.fieldNames()).toIterable().containsExactly("time", "level", "logger", "exception", "message");
        assertThat(line.get("message").asText()).isEqualTo(hostile);
        assertThat(line.get("exception").asText()).contains(hostile, "LogLineFormatterTest");
    }

    @Test
    void anEventsFieldsAreMembersOfItsLine() {
        JsonNode line = format(
                record(EventLog.LOGGER, "{\"event\":\"audit\",\"message\":\"m\",\"audit\":{\"subject\":\"{0}\"}}"));

        assertThat(line.fieldNames())
                .toIterable()
                .containsExactly("time", "level", "logger", "event", "message", "audit");
        assertThat(line.at("/audit/subject").asText()).isEqualTo("{0}");
    }

    private static LogRecord record(String logger, String message) {
        LogRecord record = new LogRecord(Level.INFO, message);
        record.setLoggerName(logger);
        return record;
    }

    private static JsonNode format(LogRecord record) {
        String line = new LogLineFormatter(true).format(record);
        assertThat(line.strip()).matches("[ -~]+");
        return Json.STRICT.read(line, JsonNode.class);
    }
}
