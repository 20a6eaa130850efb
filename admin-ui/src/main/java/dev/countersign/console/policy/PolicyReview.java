package dev.countersign.console.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.console.page.FieldLabels;
import dev.countersign.core.Sizes;
import dev.countersign.core.json.Json;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.Rule;
import dev.countersign.core.traffic.Preview;
import dev.countersign.ejb.operations.rejection.RejectionListing.Casualty;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an administrator is shown before a change to a policy is saved.
 *
 * @param current absent for a new policy
 * @param unverified callers whose requests failed verification but passed, because the policy is soft
 */
public record PolicyReview(@Nullable Policy current, Policy proposed, Preview preview, List<Casualty> unverified) {
    private static final Set<String> ALWAYS_SHOWN = Set.of("mode", "schemes");

    /** One line for each field that changes, and for each rule that is added or removed. */
    public List<String> changes() {
        JsonNode before = fields(current == null ? PolicyForm.blank(proposed.name()) : current);
        JsonNode after = fields(proposed);
        Set<String> fields = new LinkedHashSet<>();
        before.fieldNames().forEachRemaining(fields::add);
        after.fieldNames().forEachRemaining(fields::add);
        fields.remove("rules");
        return Stream.concat(
                        fields.stream()
                                .filter(field -> !before.path(field).equals(after.path(field))
                                        || (current == null && ALWAYS_SHOWN.contains(field)))
                                .map(field -> current == null
                                        ? "Sets " + FieldLabels.ofPolicy(field) + " to " + text(after.path(field))
                                        : "Changes " + FieldLabels.ofPolicy(field) + " from " + text(before.path(field))
                                                + " to " + text(after.path(field))),
                        ruleChanges())
                .toList();
    }

    public boolean enforces() {
        return proposed.mode() == Mode.ENFORCE;
    }

    /** Whether recorded requests would fail that pass now. */
    public boolean breaksCalls() {
        return !preview.wouldRefuse().isEmpty() || !unverified.isEmpty();
    }

    /** Whether the record is complete, and shows that nothing would break. */
    public boolean knownSafe() {
        return preview.refusesNobody() && !breaksCalls();
    }

    private Stream<String> ruleChanges() {
        List<Rule> before = current == null ? null : current.rules();
        List<Rule> after = proposed.rules();
        if (after == null) {
            return before == null
                    ? Stream.empty()
                    : Stream.of("Removes all rules, so that admitted callers may use every method and path");
        }
        List<Rule> old = Objects.requireNonNullElse(before, List.of());
        return Stream.of(
                        Stream.ofNullable(before == null ? "Allows only what a rule allows" : null),
                        old.stream()
                                .filter(rule -> !after.contains(rule))
                                .map(rule -> "Removes the rule: " + rule.describe()),
                        after.stream()
                                .filter(rule -> !old.contains(rule))
                                .map(rule -> "Adds the rule: " + rule.describe()))
                .flatMap(lines -> lines);
    }

    private static JsonNode fields(Policy policy) {
        return Json.LENIENT
                .read(Json.LENIENT.bytes(policy), ObjectNode.class)
                .put("bodyLimit", Sizes.format(policy.bodyLimit()));
    }

    private static String text(JsonNode value) {
        if (value.isArray()) {
            List<String> items = new ArrayList<>();
            value.forEach(item -> items.add(text(item)));
            return items.isEmpty() ? "none" : String.join(", ", items);
        }
        if (value.isBoolean()) {
            return value.asBoolean() ? "yes" : "no";
        }
        return value.isMissingNode() ? "the default" : value.isTextual() ? value.asText() : value.toString();
    }
}
