package dev.countersign.launcher;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.temporal.ChronoUnit;
import java.util.logging.Formatter;
import java.util.logging.LogRecord;

/**
 * Formats each log record as one line: time in UTC, level, logger and message, as text or as JSON. The launcher runs
 * before the WAR, and so has no JSON library.
 */
public final class LogLineFormatter extends Formatter {
    /** In the JSON format, the messages of this logger are JSON objects. */
    private static final String EVENTS = "dev.countersign.events";

    private final boolean json;

    public LogLineFormatter() {
        this(wantsJson());
    }

    LogLineFormatter(boolean json) {
        this.json = json;
    }

    /** The WAR refuses a value that is neither text nor json. */
    static boolean wantsJson() {
        return Environment.setting("LOG_FORMAT")
                .filter("json"::equalsIgnoreCase)
                .isPresent();
    }

    @Override
    public String format(LogRecord record) {
        String time = record.getInstant().truncatedTo(ChronoUnit.MILLIS).toString();
        String level = record.getLevel().getName();
        String logger = String.valueOf(record.getLoggerName());
        String message = String.valueOf(formatMessage(record));
        StringWriter trace = new StringWriter();
        if (record.getThrown() != null) {
            record.getThrown().printStackTrace(new PrintWriter(trace));
        }
        if (!json) {
            return time + " " + level + " " + logger.substring(logger.lastIndexOf('.') + 1) + ": " + message
                    + System.lineSeparator() + trace;
        }
        return "{\"time\":" + quoted(time) + ",\"level\":" + quoted(level) + ",\"logger\":" + quoted(logger) + ","
                + (record.getThrown() == null ? "" : "\"exception\":" + quoted(trace.toString()) + ",")
                + (logger.equals(EVENTS) && message.startsWith("{")
                        ? message.substring(1)
                        : "\"message\":" + quoted(message) + "}")
                + System.lineSeparator();
    }

    private static String quoted(String text) {
        StringBuilder out = new StringBuilder("\"");
        text.chars()
                .forEach(c -> out.append(
                        switch (c) {
                            case '"', '\\' -> "\\" + (char) c;
                            case '\n' -> "\\n";
                            default -> c < ' ' || c > '~' ? String.format("\\u%04x", c) : String.valueOf((char) c);
                        }));
        return out.append('"').toString();
    }
}
