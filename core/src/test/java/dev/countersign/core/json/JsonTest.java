package dev.countersign.core.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.core.ProblemException;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.secret.Secret;
import java.time.Duration;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonTest {
    record Body(String secret, Integer count, List<Mode> modes, Duration window) {}

    record Holder(Secret secret) {}

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"secrt": "hunter2"}                        | secrt    | Use: count, modes, secret, window
            {"count": "hunter2"}                        | count    | whole number
            {"count": 1.5}                              | count    | whole number
            {"count": 99999999999}                      | count    | does not fit
            {"modes": ["hunter2"]}                      | modes[0] | off, soft, enforce
            {"modes": [null]}                           | modes[0] | off, soft, enforce
            {"modes": {}}                               | modes    | a list
            {"window": "soon"}                          | window   | 30s
            {"secret": hunter2}                         | body     | line 1
            {"secret": "hunter2", "secret": "hunter2"}  | body     | each field once
            {} {}                                       | body     | one JSON object
            ["hunter2"]                                 | body     | one JSON object
            null                                        | body     | not null
            """)
    void badInputNamesTheFieldAndTheCureButNoValue(String json, String field, String cure) {
        assertThatThrownBy(() -> Json.STRICT.read(json, Body.class))
                .isInstanceOfSatisfying(ProblemException.class, problem -> {
                    assertThat(problem.field()).isEqualTo(field);
                    assertThat(problem.getMessage()).contains(cure).doesNotContain("hunter2");
                });
    }

    @Test
    void nestingIsAcceptedUpToTheLimitAndNoFurther() {
        IntFunction<String> nested = depth -> "[".repeat(depth) + "]".repeat(depth);

        assertThat(Json.LENIENT.read(nested.apply(32), JsonNode.class).isArray())
                .isTrue();
        assertThatThrownBy(() -> Json.LENIENT.read(nested.apply(33), JsonNode.class))
                .hasMessageContaining("nest at most");
    }

    @Test
    void aSecretIsWrittenOnlyWhereItIsAskedFor() {
        Holder holder = new Holder(Secret.random());

        assertThatThrownBy(() -> Json.LENIENT.text(holder)).isInstanceOf(IllegalArgumentException.class);
        assertThat(Json.LENIENT.read(Json.EXPOSING_SECRETS.bytes(holder), Holder.class))
                .isEqualTo(holder);
    }
}
