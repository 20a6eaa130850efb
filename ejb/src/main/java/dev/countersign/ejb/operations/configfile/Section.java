package dev.countersign.ejb.operations.configfile;

import dev.countersign.core.Durations;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.RotationSettings;
import dev.countersign.ejb.fleet.joinrule.JoinRuleSpec;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.policy.PolicySpec;
import java.lang.reflect.RecordComponent;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A map of the configuration file. Its entries have the fields of the API's own input, less those that are no settings. */
enum Section {
    KEYRINGS(
            "keyrings",
            KeyringSpec.class,
            Map.of("every", "", "quietPeriod", Durations.format(RotationSettings.DEFAULT.quietPeriod()))),
    NODES(
            "nodes",
            NodeSpec.class,
            Map.of("publicKey", "", "keyring", "", "role", "", "otherKeyrings", List.of(), "verifies", List.of())),
    POLICIES("policies", PolicySpec.class, Map.of()),
    JOIN_RULES("joinRules", JoinRuleSpec.class, Map.of());

    static final String ALLOWLIST = "allowlist";

    private static final Set<String> SECRETS = Set.of("secret", "bearerToken");
    private static final Set<String> NO_SETTINGS = Set.of(
            "name",
            "revision",
            "force",
            "warning",
            "warnings",
            "status",
            "allowlisted",
            "sharedSecretOnly",
            "suspension",
            "allowWeak",
            "hasBearerToken",
            "scope");

    private static final Map<Section, List<String>> FIELDS = Stream.of(values())
            .collect(Collectors.toMap(
                    Function.identity(),
                    section -> Stream.of(section.spec.getRecordComponents())
                            .map(RecordComponent::getName)
                            .filter(name -> !SECRETS.contains(name) && !NO_SETTINGS.contains(name))
                            .toList()));

    private final String key;
    private final Class<? extends Record> spec;

    /** The API keeps these fields when they are left out. In a file, they return to their defaults. */
    @SuppressWarnings("ImmutableEnumChecker")
    private final Map<String, Object> defaults;

    Section(String key, Class<? extends Record> spec, Map<String, Object> defaults) {
        this.key = key;
        this.spec = spec;
        this.defaults = defaults;
    }

    String key() {
        return key;
    }

    /** In the API's order. */
    List<String> fields() {
        return Objects.requireNonNull(FIELDS.get(this));
    }

    /** Reads an entry as the API reads a request's body. */
    Record read(YamlValue entry) {
        if (entry.members() == null && !entry.isNull()) {
            throw ProblemException.invalid("", "Write a map of fields here, or {} for none.");
        }
        Map<String, Object> body = new LinkedHashMap<>(defaults);
        Objects.requireNonNullElse(entry.members(), Map.<String, YamlValue>of()).forEach(this::requireKnown);
        if (entry.plain() instanceof Map<?, ?> given) {
            given.forEach((field, value) -> {
                if (value != null) {
                    body.put(field.toString(), value);
                }
            });
        }
        return Json.STRICT.read(Json.LENIENT.bytes(body), spec);
    }

    private void requireKnown(String field, YamlValue value) {
        if (SECRETS.contains(field)) {
            throw value.problem("A configuration file never holds a secret. Remove " + Text.quote(field)
                            + ", and set it with a call of its own.")
                    .thrown();
        }
        if (!fields().contains(field)) {
            throw value.problem(Text.quote(field) + " is not a known field of " + key + ". Use: "
                            + String.join(", ", fields()) + ".")
                    .thrown();
        }
    }
}
