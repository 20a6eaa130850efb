package dev.countersign.ejb.operations.configfile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.ProblemException;
import dev.countersign.ejb.fleet.node.NodeSpec;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigFilesTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            policies:~  a:~    mode: enforse~    schemes: [rfc9421]     | 3 | It is 'enforse'
            policies:~  a:~    mode: off~    calers: [x]                | 4 | 'calers' is not a known field
            policies:~  a:~    mode: off~    mode: soft                 | 4 | is also on line 3
            policies:~  a:~    mode: off~    callers:~    window: 5s    | 4 | 'callers' has no value
            policies:~  a:~    rules:~    - {}~    - {paths: [x]}       | 5 | 'x'
            policies:~  a:~    rules:~    - {}~    - {path: [/x]}       | 5 | not a known field
            policies:~  a: {force: true}                                | 2 | 'force' is not a known field
            nodes:~  a: {}~nodes:~  b: {}                               | 3 | is also on line 1
            nodes:~  a: {}~---~nodes:~  a: {}                           | 5 | also in site.yaml on line 2
            nodes:~  a: {status: active}                                | 2 | 'status' is not a known field
            nodes: [a]                                                  | 1 | must be a map
            ~~node: {}                                                  | 3 | 'node' is not a known key
            allowlist:~- a~- [b]                                        | 3 | not a valid node id
            allowlist: a                                                | 1 | must be a list
            - a                                                         | 1 | must be a map
            nodes:~  a: [~b: c                                          | 3 | not valid YAML
            nodes:~\\ta: {}                                             | 2 | Indent with spaces
            nodes:~  a: !!java.io.File {}                               | 2 | Tags are not supported
            nodes:~  a: &self {role: *self}                             | 2 | no anchor
            nodes:~  [a]: {}                                            | 2 | A key must be plain text
            """)
    void aMistakeIsReportedWithItsLine(String text, int line, String message) {
        assertThatThrownBy(() -> read(text.replace('~', '\n').replace("\\t", "\t")))
                .hasMessageStartingWith("site.yaml:" + line + ": ")
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            keyrings: {a: {secret: hunter2}}
            joinRules: {a: {bearerToken: hunter2}}
            keyrings: {a: {secret: "hunter2}}
            """)
    void aSecretIsRefusedAndNotRepeated(String text) {
        assertThatThrownBy(() -> read(text))
                .isInstanceOf(ProblemException.class)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void aNoBreakSpaceIsNamed() {
        assertThatThrownBy(() -> read("keyrings:\n  a:\n    every:\u00A030d"))
                .hasMessageContainingAll("site.yaml:3: ", "no-break space");
    }

    @Test
    void wordsAndNumbersKeepTheirSpelling() {
        assertThat(read("allowlist: [off, no, 007, 1e3, 0x1F, 1.10, 12, True, 2026-01-09]")
                        .allowlist()
                        .keySet())
                .containsExactlyInAnyOrder("off", "no", "007", "1e3", "0x1F", "1.10", "12", "True", "2026-01-09");
    }

    @Test
    void jsonWithTabsIsRead() {
        assertThat(read("{\n\t\"allowlist\":\t[\n\t\t\"a\\u00e9\"\n\t],\"nodes\":{\"a\":{\"role\":null}}\n}")
                        .allowlist())
                .containsOnlyKeys("aé");
    }

    @Test
    void aliasesAndMergesShareSettings() {
        ConfigFiles files = read("nodes:\n  a: &base {role: x, keyring: k}\n  b: {<<: *base, role: y}");

        assertThat((NodeSpec) files.entries(Section.NODES).get("b").spec())
                .extracting(NodeSpec::role, NodeSpec::keyring)
                .containsExactly("y", "k");
    }

    @Test
    void sizeNestingAndAliasesAreBounded() {
        String laughs = "a0: &a0 [x, x]\n"
                + IntStream.range(1, 12)
                        .mapToObj(n -> "a%d: &a%d [%s]\n".formatted(n, n, ("*a" + (n - 1) + ", ").repeat(9)))
                        .collect(Collectors.joining());
        String chain = "a0: &a0 [x]\n"
                + IntStream.range(1, 50)
                        .mapToObj(n -> "a%d: &a%d [*a%d]\n".formatted(n, n, n - 1))
                        .collect(Collectors.joining());

        assertThatThrownBy(() -> read(laughs)).hasMessageContaining("aliases expanded");
        assertThatThrownBy(() -> read("a: &a " + "x".repeat(1 << 20) + "\nb: [" + "*a , ".repeat(9) + "]"))
                .hasMessageContaining("aliases expanded");
        assertThatThrownBy(() -> read(chain)).hasMessageContaining("nest at most");
        assertThatThrownBy(() -> read("[".repeat(100_000))).hasMessageContaining("nest at most");
        assertThatThrownBy(() -> read("#".repeat(ConfigRequest.MAX_CHARACTERS + 1)))
                .hasMessageContaining("characters in all");
    }

    @Test
    void mistakesOfSeveralFilesAreReportedTogether() {
        assertThatThrownBy(() -> new ConfigFiles(
                        Map.of("a.yaml", "nodes: {x: {}}\nnope: 1", "b.json", "{\"nodes\":\n{\"x\": {}}}")))
                .isInstanceOfSatisfying(
                        ProblemException.class,
                        refusal -> assertThat((List<?>) refusal.details().get("problems"))
                                .map(problem ->
                                        ((FileProblem) problem).describe().substring(0, 8))
                                .containsExactly("a.yaml:2", "b.json:2"));
    }

    private static ConfigFiles read(String text) {
        return new ConfigFiles(Map.of("site.yaml", text));
    }
}
