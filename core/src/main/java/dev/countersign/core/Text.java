package dev.countersign.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.StandardCharsets;
import java.util.List;

/** Cleans untrusted text on input, and escapes it for logs and messages. */
public final class Text {
    private static final int QUOTED_LENGTH = 80;

    private Text() {}

    /** Drops the byte-order mark and the surrounding white space that pasting or an editor adds. */
    public static String clean(String pasted) {
        return (pasted.startsWith("\uFEFF") ? pasted.substring(1) : pasted).strip();
    }

    /** A small file's text, as UTF-8 unless a byte-order mark says UTF-16, cleaned. */
    public static String ofFile(byte[] bytes) {
        return clean(decode(bytes));
    }

    /** As {@link #ofFile}, but keeps the white space at the ends, on which lines and indentation depend. */
    public static String decode(byte[] bytes) {
        boolean utf16 = bytes.length >= 2
                && ((bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE)
                        || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF));
        String text = new String(bytes, utf16 ? StandardCharsets.UTF_16 : UTF_8);
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }

    /** Whether this came from bytes that are not text: it has a control character, or the mark of an undecodable byte. */
    public static boolean isBinary(String text) {
        return text.chars().anyMatch(c -> c == '\uFFFD' || (Character.isISOControl(c) && "\t\r\n".indexOf(c) < 0));
    }

    /** The first {@code limit} characters, with nothing that could end a log line or control a terminal. */
    public static String escape(String text, int limit) {
        StringBuilder out = new StringBuilder();
        text.codePoints().limit(limit).forEach(c -> {
            switch (c) {
                case '\\' -> out.append("\\\\");
                case '\n' -> out.append("\\n");
                case '\r' -> out.append("\\r");
                case '\t' -> out.append("\\t");
                default -> out.append(isPrintable(c) ? Character.toString(c) : String.format("\\u%04x", c));
            }
        });
        return out.toString();
    }

    /** A value as an error message shows it. */
    public static String quote(String text) {
        return "'" + escape(text, QUOTED_LENGTH) + (text.length() > QUOTED_LENGTH ? "...'" : "'");
    }

    public static boolean isPrintable(int codePoint) {
        return switch (Character.getType(codePoint)) {
            case Character.CONTROL,
                    Character.FORMAT,
                    Character.SURROGATE,
                    Character.LINE_SEPARATOR,
                    Character.PARAGRAPH_SEPARATOR -> false;
            default -> true;
        };
    }

    /** Lists at most {@code limit} items, as in {@code a, b and 12 more}. */
    public static String firstOf(List<String> items, int limit) {
        return items.size() <= limit
                ? String.join(", ", items)
                : String.join(", ", items.subList(0, limit)) + " and " + (items.size() - limit) + " more";
    }
}
