package dev.countersign.cli.shell;

import dev.countersign.core.ProblemException;
import java.util.LinkedHashMap;
import java.util.Map;

/** The exit codes. Scripts rely on them. */
public enum Exit {
    DONE(0, "Done"),
    FAILED(1, "A request or a check failed, status found an issue, or a plan has changes"),
    INVALID(2, "The arguments or the input are wrong"),
    DENIED(3, "The token, ticket or node is not allowed to do this"),
    NOT_FOUND(4, "The named item does not exist"),
    BLOCKED(5, "A holder or the current state blocks the operation"),
    UNAVAILABLE(6, "The server cannot be reached, or cannot answer now");

    private final int code;
    private final String meaning;

    Exit(int code, String meaning) {
        this.code = code;
        this.meaning = meaning;
    }

    public int code() {
        return code;
    }

    public static Exit of(ProblemException.Kind kind) {
        return switch (kind) {
            case INVALID, TOO_LARGE -> INVALID;
            case UNAUTHENTICATED, FORBIDDEN -> DENIED;
            case NOT_FOUND -> NOT_FOUND;
            case CONFLICT -> BLOCKED;
            case THROTTLED, UNAVAILABLE, TOO_MANY_HOPS -> UNAVAILABLE;
        };
    }

    public static Map<String, String> meanings() {
        Map<String, String> meanings = new LinkedHashMap<>();
        for (Exit exit : values()) {
            meanings.put(String.valueOf(exit.code), exit.meaning);
        }
        return meanings;
    }
}
