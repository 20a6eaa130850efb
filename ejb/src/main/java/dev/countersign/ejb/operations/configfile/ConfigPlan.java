package dev.countersign.ejb.operations.configfile;

import dev.countersign.core.Labelled;
import dev.countersign.core.json.FieldChange;
import dev.countersign.core.traffic.Preview;
import dev.countersign.core.trust.NewHolders;
import java.util.List;
import java.util.Map;

/**
 * What applying some configuration files would change, or has changed.
 *
 * @param id a digest of {@code steps} and {@code newHolders}, which does not depend on who asks
 * @param steps in the order in which they are applied
 * @param calls by policy, the recorded calls that would be refused. Empty in the answer to an apply.
 * @param notes sentences on what the files cannot change, and on what follows from the steps
 */
public record ConfigPlan(
        String id,
        boolean applied,
        List<Step> steps,
        List<NewHolders> newHolders,
        Map<String, Preview> calls,
        List<String> notes) {

    /** What a step does to its entry. */
    public enum StepAction implements Labelled {
        CREATE,
        UPDATE,
        DELETE
    }

    /**
     * The change of one entry.
     *
     * @param section the file's key, such as {@code policies}
     */
    public record Step(StepAction action, String section, String name, List<FieldChange> changes) {}
}
