package dev.countersign.console.login;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConsolePathsTest {
    @ParameterizedTest
    @ValueSource(strings = {"/console/", "/console/nodes.xhtml", "/console/rejection.xhtml?id=a-1&q=%3C"})
    void aConsolePageIsReturnedTo(String page) {
        assertThat(ConsolePaths.pageOrHome(page)).isEqualTo(page);
    }

    @ParameterizedTest
    @NullSource
    @ValueSource(
            strings = {
                "//other.example",
                "https://other.example/console/",
                "/console/../gateway/x",
                "/console/%2e%2e/x.xhtml",
                "/console/\\other.example",
                "/console/?a\r\nSet-Cookie:x",
                "/console/logout"
            })
    void anythingElseLeadsHome(String page) {
        assertThat(ConsolePaths.pageOrHome(page)).isEqualTo("/console/");
    }
}
