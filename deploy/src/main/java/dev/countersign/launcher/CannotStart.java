package dev.countersign.launcher;

/** A reason to give up, fit to be the last line that the user reads. */
final class CannotStart extends Exception {
    /** The WAR logs its own reasons behind the same words. */
    static final String PREFIX = "Countersign cannot start: ";

    private static final long serialVersionUID = 1L;

    CannotStart(String cause) {
        super(PREFIX + cause.lines().findFirst().orElse(""));
    }
}
