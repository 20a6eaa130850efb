package dev.countersign.ejb.node;

import java.util.Map;

/**
 * How many nodes there are of each kind.
 *
 * @param conditions among those that are not revoked
 */
public record FleetCounts(int active, int pending, int revoked, Map<NodeCondition, Long> conditions) {
    public long in(NodeCondition condition) {
        return conditions.getOrDefault(condition, 0L);
    }

    public int total() {
        return active + pending + revoked;
    }

    /** Active nodes that have never sent a heartbeat. */
    public long silent() {
        return Math.max(0, active - in(NodeCondition.HEALTHY) - in(NodeCondition.LATE) - in(NodeCondition.UNREACHABLE));
    }
}
