package dev.countersign.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NamesTest {
    @ParameterizedTest
    @ValueSource(strings = {"", " a", "a ", ".", "..", "a/b", "a\\b", "a\nb", "a\0", "a\u200bb", "\ud800"})
    void aNodeIdThatAPathOrALogCannotCarryIsRefused(String id) {
        assertThatThrownBy(() -> Names.nodeId("id", id)).isInstanceOf(ProblemException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"billing-service", "a<b&c>é", "host.example:8443", "two words"})
    void theIdsOfOlderSchemesAreKept(String id) {
        assertThat(Names.nodeId("id", id)).isEqualTo(id);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ".hidden", "a b", "a,b", "../x", "é"})
    void aNameThatIsUnsafeAsAFileIsRefused(String name) {
        assertThatThrownBy(() -> Names.name("keyring", name)).hasMessageContaining("not a valid keyring");
    }
}
