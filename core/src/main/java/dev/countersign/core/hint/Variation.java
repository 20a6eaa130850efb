package dev.countersign.core.hint;

/** What a caller would have signed, or signed with, had it made this mistake. */
record Variation<T>(T value, Diagnosis diagnosis) {
    Variation(T value, Hint hint, String explanation) {
        this(value, new Diagnosis(hint, explanation));
    }
}
