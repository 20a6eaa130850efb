package dev.countersign.cli.config;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.shell.ColumnLayout;
import dev.countersign.cli.shell.Shell;
import dev.countersign.core.json.FieldChange;
import dev.countersign.core.json.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Formats the server's plan for a person. */
final class PlanText {

    private static final Map<String, String> SIGNS = Map.of("create", "+", "update", "~", "delete", "-");

    private final List<String> lines = new ArrayList<>();

    private PlanText() {}

    static String of(JsonNode plan) {
        PlanText text = new PlanText();
        plan.path("steps").forEach(text::step);
        text.holders(plan.path("newHolders"));
        text.calls(plan.path("calls"), "wouldRefuse", "Recorded calls that would be refused under enforce:");
        text.calls(plan.path("calls"), "mayRefuse", "Recorded calls of which some requests may be refused:");
        text.notes(plan);
        text.heading(summary(plan));
        return String.join(System.lineSeparator(), text.lines);
    }

    private void step(JsonNode step) {
        add(SIGNS.getOrDefault(step.path("action").asText(), "?") + " "
                + step.path("section").asText() + "/" + step.path("name").asText());
        if (!step.path("section").asText().equals("allowlist")) {
            step.path("changes")
                    .forEach(change -> add("    "
                            + Json.LENIENT
                                    .read(change.toString(), FieldChange.class)
                                    .describe()));
        }
    }

    private void holders(JsonNode all) {
        if (!all.isEmpty()) {
            heading("Secrets that reach a new holder:");
        }
        for (JsonNode holders : all) {
            List<String> who = new ArrayList<>();
            holders.path("nodes").forEach(node -> who.add(node.asText()));
            if (holders.path("count").asInt() > who.size()) {
                who.add((holders.path("count").asInt() - who.size()) + " more nodes");
            }
            holders.path("joinRules").forEach(rule -> who.add("the workloads of join rule " + rule.asText()));
            add("  keyring " + holders.path("keyring").asText() + ": " + String.join(", ", who));
        }
    }

    private void calls(JsonNode byPolicy, String member, String heading) {
        List<JsonNode> calls = byPolicy.valueStream()
                .flatMap(preview -> preview.path(member).valueStream())
                .toList();
        if (!calls.isEmpty()) {
            heading(heading);
            lines.add(new ColumnLayout()
                    .column("POLICY", "policy")
                    .column("CALLER", "caller")
                    .column("METHOD", "method")
                    .column("ROUTE", "route")
                    .column("ALLOWED", "allowed")
                    .column("REASON", "reason")
                    .of(calls));
        }
    }

    /** Many policies may have the same note, which is then given once. */
    private void notes(JsonNode plan) {
        Map<String, List<String>> policiesByNote = new LinkedHashMap<>();
        plan.path("calls")
                .properties()
                .forEach(preview -> preview.getValue()
                        .path("notes")
                        .forEach(note -> policiesByNote
                                .computeIfAbsent(note.asText(), unused -> new ArrayList<>())
                                .add(preview.getKey())));
        if (!policiesByNote.isEmpty() || !plan.path("notes").isEmpty()) {
            heading("Notes:");
        }
        policiesByNote.forEach((note, policies) -> add("  " + String.join(", ", policies) + ": " + note));
        plan.path("notes").forEach(note -> add("  " + note.asText()));
    }

    private static String summary(JsonNode plan) {
        if (plan.path("steps").isEmpty()) {
            return "No changes.";
        }
        List<String> actions = plan.path("steps")
                .valueStream()
                .map(step -> step.path("action").asText())
                .toList();
        return (plan.path("applied").asBoolean()
                        ? "Applied plan %s: %d created, %d updated, %d deleted."
                        : "Plan %s: %d to create, %d to update, %d to delete.")
                .formatted(
                        plan.path("id").asText(),
                        Collections.frequency(actions, "create"),
                        Collections.frequency(actions, "update"),
                        Collections.frequency(actions, "delete"));
    }

    private void heading(String line) {
        if (!lines.isEmpty()) {
            lines.add("");
        }
        add(line);
    }

    private void add(String line) {
        lines.add(Shell.defused(line));
    }
}
