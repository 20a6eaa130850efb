package dev.countersign.core.hint;

/** A mistake that accounts for a failure, with its cure in plain words. */
public record Diagnosis(Hint hint, String explanation) {}
