package dev.countersign.console.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IdListTest {
    @ParameterizedTest
    @ValueSource(strings = {"a, b", "a,b,", " a ; b ", "a\r\n\r\nb", "\"a\", \"b\""})
    void idsAreReadAsPeopleTypeThem(String typed) {
        assertThat(IdList.parse("callers", typed)).containsExactly("a", "b");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a b", "a\tb", "\"a, b"})
    void whatCouldBeOneIdOrTwoIsRefused(String typed) {
        assertThatThrownBy(() -> IdList.parse("callers", typed)).hasMessageContaining("one entry or several");
    }

    @Test
    void anyIdComesBackUnchanged() {
        List<String> ids = List.of("a, b", "c d", "e;f", "\"g\"", "shop-*");
        assertThat(IdList.parse("callers", IdList.format(ids))).isEqualTo(ids);
    }
}
