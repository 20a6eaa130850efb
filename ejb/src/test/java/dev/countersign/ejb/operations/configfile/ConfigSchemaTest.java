package dev.countersign.ejb.operations.configfile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.InputFormat;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import dev.countersign.core.Labelled;
import dev.countersign.core.json.Json;
import dev.countersign.core.policy.ExemptRoute;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.policy.Rule;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.policy.SignedPath;
import dev.countersign.core.secret.SecretEncoding;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.RecordComponent;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the schema for editors to what the server reads. */
class ConfigSchemaTest {
    static JsonNode definitions;
    static JsonSchema schema;

    @BeforeAll
    static void read() throws IOException {
        String text = Files.readString(Path.of("../docs/config.schema.json"));
        definitions = Json.STRICT.read(text, JsonNode.class).get("definitions");
        schema = JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V7).getSchema(text);
    }

    static String everyField() throws IOException {
        try (InputStream file = ConfigSchemaTest.class.getResourceAsStream("every-field.yaml")) {
            return new String(file.readAllBytes(), UTF_8);
        }
    }

    @Test
    void itHasExactlyTheFieldsThatTheServerReads() {
        assertThat(fields("keyring")).isEqualTo(Section.KEYRINGS.fields());
        assertThat(fields("node")).isEqualTo(Section.NODES.fields());
        assertThat(fields("policy")).isEqualTo(Section.POLICIES.fields());
        assertThat(fields("joinRule")).isEqualTo(Section.JOIN_RULES.fields());
        assertThat(fields("rule")).isEqualTo(components(Rule.class));
        assertThat(fields("exemptRoute")).isEqualTo(components(ExemptRoute.class));
    }

    @Test
    void itHasExactlyTheWordsThatTheServerReads() {
        Map.of(
                        "/keyring/properties/encoding",
                        SecretEncoding.class,
                        "/policy/properties/mode",
                        Mode.class,
                        "/policy/properties/schemes/items",
                        SchemeName.class,
                        "/policy/properties/signedPath",
                        SignedPath.class,
                        "/policy/properties/nonces",
                        NonceHome.class)
                .forEach((path, type) -> assertThat(definitions
                                .at(path + "/enum")
                                .valueStream()
                                .map(JsonNode::asText)
                                .collect(Collectors.joining(", ")))
                        .isEqualTo(Labelled.labels(type)));
    }

    @Test
    void itAcceptsAnExport() throws IOException {
        assertThat(schema.validate(asJson(everyField()), InputFormat.JSON)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            node: {}
            keyrings: {a: {secret: x}}
            keyrings: {a b: {}}
            keyrings: {a: {every: monthly}}
            policies: {a: {mode: off}}
            policies: {a: {mode: enforse, schemes: [rfc9421]}}
            allowlist: [a/b]
            """)
    void itRefusesAMistake(String yaml) {
        assertThat(schema.validate(asJson(yaml), InputFormat.JSON)).isNotEmpty();
    }

    private static String asJson(String yaml) {
        return Json.LENIENT.text(new YamlReader().read("site.yaml", yaml).get(0).plain());
    }

    private static List<String> fields(String definition) {
        return definitions
                .at("/" + definition + "/properties")
                .propertyStream()
                .map(Map.Entry::getKey)
                .toList();
    }

    private static List<String> components(Class<? extends Record> type) {
        return Stream.of(type.getRecordComponents())
                .map(RecordComponent::getName)
                .toList();
    }
}
