package dev.countersign.console.login;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CrossOriginTest {
    @ParameterizedTest
    @CsvSource({
        "GET,  cross-site,  https://other.example,          false",
        "POST, same-origin, https://renamed.example,        false",
        "POST, cross-site,  https://other.example,          true",
        "POST, same-site,   https://wiki.example,           true",
        "POST, ,            https://console.example,        false",
        "POST, ,            https://console.example:8443,   true",
        "POST, ,            https://console.example.net,    true",
        "POST, ,            null,                           true",
        "POST, ,            ,                               false"
    })
    void onlyAnUnsafeRequestFromAnotherOriginIsForged(String method, String fetchSite, String origin, boolean forged) {
        assertThat(CrossOrigin.isForged(method, fetchSite, origin, "console.example"))
                .isEqualTo(forged);
    }
}
