package dev.countersign.core.rotation;

import java.util.List;
import java.util.Map;

/**
 * All that is known about who has which version of one keyring.
 *
 * @param reports by node
 */
public record RotationEvidence(Map<String, HolderReport> reports, List<LastUse> uses, UseCoverage coverage) {
    public RotationEvidence {
        reports = Map.copyOf(reports);
        uses = List.copyOf(uses);
    }
}
