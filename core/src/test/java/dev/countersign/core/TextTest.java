package dev.countersign.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
    @Test
    void escapedTextCannotEndALineOrSteerATerminal() {
        assertThat(Text.escape("a\r\nb\u001b[31m\u202e\\é", 100)).isEqualTo("a\\r\\nb\\u001b[31m\\u202e\\\\é");
    }

    @Test
    void theLimitCountsCharactersAndSplitsNone() {
        assertThat(Text.escape("😀😀😀", 2)).isEqualTo("😀😀");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileWithAByteOrderMarkAndALineEndReadsLikeACleanOne(String encoding) {
        assertThat(Text.ofFile("\uFEFFsecret\r\n".getBytes(Charset.forName(encoding))))
                .isEqualTo("secret");
    }
}
