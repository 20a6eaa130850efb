package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.e2e.Api;
import dev.countersign.e2e.Operator;
import dev.countersign.e2e.Server;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
class DemoIT {
    private static final Duration PATIENCE = Duration.ofMinutes(4);

    private static final Map<String, List<String>> CONTENT = Map.of(
            "",
            List.of(
                    "must be approved",
                    "stopped sending heartbeats",
                    "cannot rotate",
                    "under 32 bytes",
                    "is soft",
                    "a clock"),
            "nodes.xhtml",
            List.of("healthy", "revoked", "behind"),
            "tickets.xhtml",
            List.of("used"),
            "rejections.xhtml",
            List.of("secret-whitespace", "query-omitted", "clock-skew"),
            "keyring.xhtml?id=reporting",
            List.of("reports-2 has not confirmed"),
            "policy.xhtml?id=reports",
            List.of("nightly-export"),
            "calls.xhtml",
            List.of("Service orders", "storefront", "shipping", "DELETE /orders/*"),
            "access.xhtml",
            List.of("monitoring"),
            "audit.xhtml",
            List.of("keyring.rotate"));

    @Test
    void fillsThePagesAndLeavesNothingBehind(@TempDir Path temp) throws Exception {
        int port = Server.freePort();
        Path output = temp.resolve("output");
        Path ownHome = temp.resolve("own-home");
        ProcessBuilder run = new ProcessBuilder(
                        Server.ROOT.resolve("deploy/run").toString(), "--demo")
                .redirectErrorStream(true)
                .redirectOutput(output.toFile());
        run.environment()
                .putAll(Map.of(
                        "JAVA_HOME", System.getProperty("java.home"),
                        "COUNTERSIGN_PORT", String.valueOf(port),
                        "COUNTERSIGN_JAVA_OPTIONS", Server.JAVA_OPTIONS,
                        "COUNTERSIGN_HOME", ownHome.toString()));
        Process demo = run.start();
        Path password;
        try {
            await().atMost(PATIENCE)
                    .until(() -> !demo.isAlive() || Files.readString(output).contains("demo's clients"));
            assertThat(Files.readString(output)).contains("clients are running");
            password = Path.of(Pattern.compile("password in (.*)")
                    .matcher(Files.readString(output))
                    .results()
                    .findFirst()
                    .orElseThrow()
                    .group(1));
            Api api = new Api(URI.create("http://127.0.0.1:" + port), "");
            try (Browser browser =
                    Browser.loggedIn(api, "admin", Files.readString(password).strip())) {
                CONTENT.forEach((page, texts) -> {
                    browser.open(page);
                    texts.forEach(text -> assertThat(browser.main()).containsText(text));
                });
            }
            exportsTheSameFileFromASiteThatAppliedItsExport(new Operator(Map.of(
                    "COUNTERSIGN_URL",
                    api.url().toString(),
                    "COUNTERSIGN_HOME",
                    password.getParent().toString())));
        } finally {
            demo.destroy();
        }
        await().atMost(PATIENCE).until(() -> !Files.exists(password.getParent()));
        assertThat(ownHome).doesNotExist();
    }

    private static void exportsTheSameFileFromASiteThatAppliedItsExport(Operator demo) {
        String exported = demo.run("config export").ok().out();
        assertThat(exported).contains("storefront:", "/orders/*/refund");
        demo.pipe(exported, "config plan - --prune").ok();
        try (Server empty = new Server("empty").start()) {
            Operator.of(empty).pipe(exported, "config apply -").ok();
            assertThat(Operator.of(empty).run("config export").ok().out()).isEqualTo(exported);
        }
    }
}
