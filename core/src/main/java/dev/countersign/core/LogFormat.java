package dev.countersign.core;

/** The values of {@code COUNTERSIGN_LOG_FORMAT}. */
public enum LogFormat implements Labelled {
    TEXT,
    JSON;

    public static final String SETTING = "LOG_FORMAT";

    /** Escapes all that is not printable in JSON text, so that it cannot end a line or control a terminal. */
    public static String oneLine(String json) {
        StringBuilder line = new StringBuilder();
        json.chars()
                .forEach(
                        c -> line.append(Text.isPrintable(c) ? String.valueOf((char) c) : String.format("\\u%04x", c)));
        return line.toString();
    }
}
