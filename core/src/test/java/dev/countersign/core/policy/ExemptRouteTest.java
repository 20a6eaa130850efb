package dev.countersign.core.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExemptRouteTest {
    final ExemptRoute health = new ExemptRoute("GET", "/health", null);

    @ParameterizedTest
    @ValueSource(strings = {"127.0.0.1", "::1", "0:0:0:0:0:0:0:1", "[::1]", "::ffff:127.0.0.1", "::ffff:7f00:1"})
    void loopbackIsExemptInEverySpelling(String source) {
        assertThat(health.matches("GET", "/health", source)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"192.0.2.1", "::ffff:192.0.2.1", "localhost", "", "127.0.0.0/8", "127.0.0.*", "127.1"})
    void noOtherSourceIs(String source) {
        assertThat(health.matches("GET", "/health", source)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/health/../admin",
                "/health;x",
                "/health%2F..%2Fadmin",
                "/%68ealth",
                "//health",
                "/health/",
                "/healthz",
                "/HEALTH"
            })
    void aPathThatOnlyLooksExemptIsNot(String path) {
        assertThat(health.matches("GET", path, "127.0.0.1")).isFalse();
    }

    @Test
    void anotherMethodIsNot() {
        assertThat(health.matches("POST", "/health", "127.0.0.1")).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"health", "/health/*", "/a/../b", "/a%2Fb", "/a;b", "/a?b"})
    void aRouteThatIsNotOnePlainPathIsRefused(String path) {
        assertThatThrownBy(() -> new ExemptRoute("GET", path, null)).hasMessageContaining("exact path");
    }

    @Test
    void aRangeHoldsItsAddressesAlone() {
        AddressRanges range = AddressRanges.parse("192.0.2.7/24, 2001:db8::/32");

        assertThat(List.of("192.0.2.200", "2001:db8::5")).allMatch(range::contains);
        assertThat(List.of("192.0.3.1", "2001:db9::5")).noneMatch(range::contains);
    }
}
