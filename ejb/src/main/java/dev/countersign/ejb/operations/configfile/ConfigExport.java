package dev.countersign.ejb.operations.configfile;

import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustFields;
import dev.countersign.core.trust.TrustSnapshot;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.snakeyaml.engine.v2.api.Dump;
import org.snakeyaml.engine.v2.api.DumpSettings;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** Trust as a configuration file: in order of name, without defaults, and without what the file does not govern. */
public final class ConfigExport {

    private final Map<String, Object> content = new LinkedHashMap<>();
    private final TrustSnapshot trust;

    ConfigExport(TrustSnapshot trust, Set<String> sites, Set<String> joinedByRule) {
        this.trust = trust;
        add(Section.KEYRINGS, trust.keyrings().stream().map(TrustChange::put));
        // At another site, such a rule would refuse a node that the file had created.
        List<JoinRule> creating =
                trust.joinRules().stream().filter(JoinRule::namesNodeByClaim).toList();
        Set<String> leftToRules = joinedByRule.stream()
                .filter(id -> trust.node(id).equals(Optional.of(Node.named(id)))
                        && creating.stream().anyMatch(rule -> rule.mayName(id)))
                .collect(Collectors.toSet());
        // At another site, a revoked or unapproved node would be active.
        add(
                Section.NODES,
                trust.nodes().stream()
                        .filter(node -> trust.status(node) == NodeStatus.ACTIVE
                                && !node.sharedSecretOnly()
                                && !leftToRules.contains(node.id()))
                        .map(node -> TrustChange.put(node.kemKey() == null ? node : node.withKeys(null, null))));
        add(Section.POLICIES, trust.policies().stream().map(TrustChange::put));
        add(Section.JOIN_RULES, trust.joinRules().stream().map(TrustChange::put));
        List<String> allowlist = trust.listed().stream()
                .filter(id -> !trust.revoked().contains(id) && !sites.contains(id) && !leftToRules.contains(id))
                .sorted()
                .toList();
        if (!allowlist.isEmpty()) {
            content.put(Section.ALLOWLIST, allowlist);
        }
    }

    /** Each item of a list has its own line, so that a diff shows just that item. */
    public String yaml() {
        DumpSettings settings = DumpSettings.builder()
                .setSchema(new CoreSchema())
                .setDefaultFlowStyle(FlowStyle.BLOCK)
                .setIndicatorIndent(2)
                .setIndentWithIndicator(true)
                .setSplitLines(false)
                .setDereferenceAliases(true)
                .build();
        return new Dump(settings).dumpToString(content);
    }

    public String json() {
        return Json.LENIENT.text(content);
    }

    private static List<Map<String, Object>> withoutDefaultSources(List<?> routes) {
        List<Map<String, Object>> all = routes.stream().map(Json::members).toList();
        all.forEach(route -> route.remove("sources", List.of("loopback")));
        return all;
    }

    private void add(Section section, Stream<TrustChange> entries) {
        NavigableMap<String, Object> byName = new TreeMap<>();
        entries.forEach(entry -> {
            Map<String, Object> all = TrustFields.withoutDefaults(entry, trust);
            Map<String, Object> fields = new LinkedHashMap<>();
            section.fields().stream().filter(all::containsKey).forEach(field -> fields.put(field, all.get(field)));
            fields.computeIfPresent("exempt", (field, routes) -> withoutDefaultSources((List<?>) routes));
            byName.put(entry.key(), fields);
        });
        if (!byName.isEmpty()) {
            content.put(section.key(), byName);
        }
    }
}
