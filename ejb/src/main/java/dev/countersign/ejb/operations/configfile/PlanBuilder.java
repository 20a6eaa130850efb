package dev.countersign.ejb.operations.configfile;

import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.json.FieldChange;
import dev.countersign.core.json.Json;
import dev.countersign.core.traffic.Preview;
import dev.countersign.core.trust.NewHolders;
import dev.countersign.core.trust.ScopeRules;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustFields;
import dev.countersign.core.trust.TrustSnapshot;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The steps of a plan so far, and the trust that they lead to. Each change passes the scope's rules, as it will in the edit. */
final class PlanBuilder {
    private static final int MAX_NAMED = 10;

    private final TrustSnapshot basis;
    private final @Nullable ScopeRules scope;
    private final List<TrustChange> changes = new ArrayList<>();
    private final List<ConfigPlan.Step> steps = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private final Map<String, String> forced = new TreeMap<>();
    private TrustSnapshot trust;

    PlanBuilder(TrustSnapshot basis, @Nullable ScopeRules scope) {
        this.basis = basis;
        this.scope = scope;
        trust = basis;
    }

    TrustSnapshot basis() {
        return basis;
    }

    TrustSnapshot trust() {
        return trust;
    }

    /** Adds a step, unless the entry is as wanted already. An absent {@code old} means that there is no entry. */
    void change(String section, Optional<TrustChange> old, TrustChange wanted) {
        if (old.equals(Optional.of(wanted))) {
            return;
        }
        TrustChange change = scope == null ? wanted : scope.admit(wanted, trust);
        ConfigPlan.StepAction onExisting =
                change.removes() ? ConfigPlan.StepAction.DELETE : ConfigPlan.StepAction.UPDATE;
        steps.add(new ConfigPlan.Step(
                old.isEmpty() ? ConfigPlan.StepAction.CREATE : onExisting,
                section,
                change.key(),
                TrustFields.compare(old.orElse(null), change, trust)));
        changes.add(change);
        trust = trust.with(change);
    }

    boolean isInScope(TrustChange change) {
        try {
            if (scope != null) {
                scope.admit(change, trust);
            }
            return true;
        } catch (ProblemException outside) {
            return false;
        }
    }

    /** Adds a note on some names, unless there are none. */
    void note(String sentence, Collection<String> names) {
        if (!names.isEmpty()) {
            notes.add(sentence + ": "
                    + Text.firstOf(names.stream().sorted().map(Text::quote).toList(), MAX_NAMED) + ".");
        }
    }

    /** Records that a policy is saved although some cannot enforce it. */
    void force(String policy, String who) {
        forced.put(policy, who);
        notes.add(who);
    }

    Map<String, String> forced() {
        return forced;
    }

    List<TrustChange> changes() {
        return changes;
    }

    /** The changed fields of all steps, each with its subject, as the audit log lists them. */
    List<FieldChange> fieldChanges() {
        return IntStream.range(0, steps.size())
                .boxed()
                .flatMap(i -> {
                    String subject = TrustFields.subject(changes.get(i));
                    return steps.get(i).changes().stream().map(field -> field.about(subject));
                })
                .toList();
    }

    ConfigPlan build(boolean applied, Map<String, Preview> calls) {
        List<NewHolders> holders = changes.isEmpty() ? List.of() : NewHolders.between(basis, trust);
        String id =
                Digests.sha256Hex(Json.LENIENT.bytes(List.of(steps, holders))).substring(0, 32);
        return new ConfigPlan(id, applied, List.copyOf(steps), holders, calls, List.copyOf(notes));
    }
}
