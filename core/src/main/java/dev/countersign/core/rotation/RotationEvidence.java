package dev.countersign.core.rotation;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that is known about who has which version of one keyring.
 *
 * @param reports by node, and under {@link #REPLICAS} and a node's id for its live replicas together
 */
public record RotationEvidence(Map<String, HolderReport> reports, List<LastUse> uses, UseCoverage coverage) {
    /** No node's id has a slash. */
    public static final String REPLICAS = "replicas/";

    public RotationEvidence {
        reports = Map.copyOf(reports);
        uses = List.copyOf(uses);
    }

    /** Null if the holder's agent has not reported, or if it has neither an agent nor a live replica. */
    @Nullable
    HolderReport reportOf(Holder holder) {
        HolderReport own = reports.get(holder.id());
        HolderReport replicas = reports.get(REPLICAS + holder.id());
        if (holder.kind() == HolderKind.REPLICAS) {
            return replicas;
        }
        return own == null || replicas == null ? own : own.and(replicas);
    }
}
