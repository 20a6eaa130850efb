package dev.countersign.core.health;

import dev.countersign.core.Labelled;

/** How serious a {@link HealthIssue} is, the most serious first. */
public enum Severity implements Labelled {
    URGENT,
    WARNING,
    /** The evidence is missing or out of date. */
    UNKNOWN
}
