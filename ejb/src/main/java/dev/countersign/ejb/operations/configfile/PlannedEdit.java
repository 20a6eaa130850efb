package dev.countersign.ejb.operations.configfile;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.json.FieldChange;
import dev.countersign.ejb.security.audit.AuditRow;
import dev.countersign.ejb.trust.TrustEdit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A plan with its audit entries prepared, so that only the writing is left for the time under the lock. */
final class PlannedEdit {

    private final PlanBuilder plan;
    private final ConfigPlan result;
    /** The changed fields, divided over as many audit entries as they need. */
    private final List<List<FieldChange>> parts = new ArrayList<>();

    /** Refuses a plan whose id is not the expected one, unless nothing is left to do, as when an apply is repeated. */
    PlannedEdit(PlanBuilder plan, @Nullable String expected) {
        this.plan = plan;
        result = plan.build(true, Map.of());
        if (expected != null && !isEmpty() && !expected.equals(result.id())) {
            throw new ProblemException(
                    ProblemException.Kind.CONFLICT,
                    "plan",
                    "Nothing was applied, since the changes are no longer those of plan " + Text.quote(expected)
                            + ". The site, the files, the scope or the options differ. Plan again.",
                    Map.of());
        }
        List<FieldChange> fields = plan.fieldChanges();
        for (int from = 0;
                from < fields.size();
                from += parts.get(parts.size() - 1).size()) {
            parts.add(AuditRow.fitting(fields.subList(from, fields.size())));
        }
    }

    boolean isEmpty() {
        return plan.changes().isEmpty();
    }

    ConfigPlan result() {
        return result;
    }

    /** Does nothing, and returns false, if trust is no longer what the plan was made for. */
    boolean applyIfCurrent(TrustEdit edit) {
        if (!edit.trust().equals(plan.basis())) {
            return false;
        }
        edit.applyAll(plan.changes());
        String summary = count(ConfigPlan.StepAction.CREATE) + " created, " + count(ConfigPlan.StepAction.UPDATE)
                + " updated, " + count(ConfigPlan.StepAction.DELETE) + " deleted";
        for (int i = 0; i < parts.size(); i++) {
            String part = parts.size() == 1 ? "" : "; part " + (i + 1) + " of " + parts.size();
            edit.audit("config.apply", result.id(), summary + part, parts.get(i));
        }
        plan.forced().forEach((policy, who) -> edit.audit("policy.force", policy, who, List.of()));
        return true;
    }

    private long count(ConfigPlan.StepAction action) {
        return result.steps().stream().filter(step -> step.action() == action).count();
    }
}
