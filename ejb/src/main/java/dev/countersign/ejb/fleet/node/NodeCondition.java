package dev.countersign.ejb.fleet.node;

import dev.countersign.core.Labelled;
import dev.countersign.core.heartbeat.NodeHealth;

/** A condition by which operators count and filter nodes, such as a late heartbeat or a drifting clock. */
public enum NodeCondition implements Labelled {
    HEALTHY,
    LATE,
    UNREACHABLE,
    CLOCK_DRIFTS,
    RUNS_TWICE,
    NO_HEARTBEAT,
    NOT_ALLOWLISTED,
    SUSPENDED;

    /** A third of the narrowest default window. */
    public static final long DRIFT_MILLIS = 10_000;

    /** Whether {@link #filter} needs a join with the presence {@code p}. Rare conditions query the presences. */
    boolean needsJoin() {
        return this == HEALTHY || this == NO_HEARTBEAT;
    }

    /** As a condition on the node {@code r}. */
    String filter() {
        return needsJoin() || this == NOT_ALLOWLISTED || this == SUSPENDED
                ? query()
                : "r.id in (select p.node from PresenceRow p where " + query() + ")";
    }

    /** As a condition on the node {@code r} or its presence {@code p}. */
    String query() {
        return switch (this) {
            case HEALTHY, LATE, UNREACHABLE -> "p.health = " + NodeHealth.class.getName() + "." + name();
            case CLOCK_DRIFTS -> "abs(p.clockOffsetMillis) > " + DRIFT_MILLIS;
            case RUNS_TWICE -> "p.duplicate = true";
            case NO_HEARTBEAT -> "p.node is null and r.pending <> true";
            case NOT_ALLOWLISTED -> "not exists (from AllowlistRow a where a.id = r.id and a.deleted = false)";
            case SUSPENDED -> "exists (from SuspensionRow s where s.id = r.id and s.deleted = false)";
        };
    }
}
