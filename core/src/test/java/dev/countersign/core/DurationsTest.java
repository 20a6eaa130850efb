package dev.countersign.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DurationsTest {
    @ParameterizedTest
    @CsvSource({"500ms,PT0.5S,500ms", "90,PT90S,90s", "120s,PT2M,2m", "36h,PT36H,36h", "90d,P90D,90d", "0,PT0S,0s"})
    void readsWhatPeopleTypeAndWritesTheShortestForm(String typed, Duration meant, String written) {
        assertThat(Durations.parse("window", typed)).isEqualTo(meant);
        assertThat(Durations.format(meant)).isEqualTo(written);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-1s", "1.5s", "soon", "99999999999999999999d"})
    void anythingElseGetsExamples(String typed) {
        assertThatThrownBy(() -> Durations.parse("window", typed)).hasMessageContaining("30s");
    }
}
