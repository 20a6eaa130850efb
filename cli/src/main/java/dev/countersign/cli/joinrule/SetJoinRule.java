package dev.countersign.cli.joinrule;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.countersign.cli.admin.JsonFields;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.joinrule.Preset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "set",
        description = "Make or change a join rule for any OIDC issuer. What is left out keeps its value.",
        footer = {
            "  countersign join-rule set builds --issuer https://ci.example --claim team=shop --node builds",
            "  countersign join-rule set builds --lifetime 10m --unset-claim ref",
            "  countersign join-rule set builds --file builds.json"
        })
final class SetJoinRule extends SaveJoinRule {
    @Option(
            names = "--unset",
            paramLabel = "FIELD",
            split = ",",
            description = "Remove jwks, discoveryUrl, ca or bearerToken.")
    List<String> unset = new ArrayList<>();

    @Option(names = "--unset-claim", paramLabel = "CLAIM", description = "Stop checking this claim.")
    List<String> unsetClaims = new ArrayList<>();

    @Option(
            names = "--file",
            paramLabel = "FILE",
            description = "Start from this JSON, or with - from standard input, and not from the present rule.")
    @Nullable
    String file;

    @Override
    protected void run() {
        // The revision is sent back with the rest, so that a change in between is refused and not lost.
        JsonNode start = file == null
                ? admin().find(route())
                        .orElseGet(() -> JsonNodeFactory.instance.objectNode().put("revision", 0))
                : readObject("file", file).without("revision");
        JsonFields rule = new JsonFields().with("audience", Preset.AUDIENCE).with("node", name);
        start.properties().forEach(member -> rule.with(member.getKey(), member.getValue()));
        for (String field : unset) {
            if (field.equals("bearerToken")) {
                rule.with(field, "");
            } else {
                rule.without(present(start, "field", field));
            }
        }
        Map<String, JsonNode> kept = new TreeMap<>();
        start.path("claims").properties().forEach(claim -> kept.put(claim.getKey(), claim.getValue()));
        unsetClaims.forEach(claim -> kept.remove(present(start.path("claims"), "claim", claim)));
        save(rule, kept);
    }

    private String present(JsonNode object, String what, String member) {
        if (!object.has(member)) {
            throw ProblemException.invalid(
                    "unset",
                    "The rule has no " + what + " " + Text.quote(member) + ". See 'countersign join-rule show " + name
                            + "'.");
        }
        return member;
    }
}
