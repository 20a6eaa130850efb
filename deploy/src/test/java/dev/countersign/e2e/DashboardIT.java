package dev.countersign.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.core.Prerequisites;
import dev.countersign.core.json.Json;
import dev.countersign.core.policy.SchemeName;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shipped dashboard's queries, against a Prometheus that scrapes the server and a proxy. */
class DashboardIT {
    /** The shared server has no peer. {@code SiteHealthTest} covers this metric. */
    private static final String NEEDS_A_PEER = "countersign_peer_lag_seconds";

    private final Server server = Server.shared();
    private final List<Process> processes = new ArrayList<>();
    private final int proxyPort = Server.freePort();
    private final int adminPort = Server.freePort();
    private final int prometheusPort = Server.freePort();

    @TempDir
    Path folder;

    @AfterEach
    void stop() {
        processes.forEach(process -> process.destroyForcibly().onExit().join());
    }

    @Test
    void everyQueryFindsNumbersAndEveryAlertsMetricExists() throws IOException {
        String prometheus = Prerequisites.program("prometheus").toString();
        JsonNode dashboard = Json.STRICT.read(
                Files.readString(Server.ROOT.resolve("deploy/grafana/countersign.json")), JsonNode.class);
        try (TestUpstream service = new TestUpstream()) {
            TestCaller caller = TestCaller.register(
                    server.api(), SchemeName.RFC9421, Map.of("upstream", "http://" + service.address()));
            TestCaller.register(server.api(), SchemeName.RFC9421, Map.of("mode", "soft"));
            startPrometheus(prometheus);
            startProxy(caller.name(), service);
            URI proxy = URI.create("http://127.0.0.1:" + proxyPort + "/orders");
            URI gateway = server.api().at("/gateway/" + caller.name() + "/orders");
            List<String> unanswered = new ArrayList<>(dashboard.findValuesAsText("expr"));
            assertThat(unanswered).hasSizeGreaterThan(15);

            await().atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofMillis(500))
                    .untilAsserted(() -> {
                        Api.send(caller.signed("GET", proxy, "", Duration.ZERO));
                        Api.send(caller.signed("GET", gateway, "", Duration.ZERO));
                        Api.send(HttpRequest.newBuilder(gateway));
                        unanswered.removeIf(this::isAnswered);
                        assertThat(unanswered).isEmpty();
                    });
        }

        assertThat(Pattern.compile("countersign_\\w+")
                        .matcher(Files.readString(AlertRulesTest.RULES))
                        .results()
                        .map(MatchResult::group))
                .isNotEmpty()
                .allMatch(this::isAnswered);
        assertThat(Files.readAllLines(folder.resolve("proxy.txt")))
                .map(line -> Json.STRICT.read(line, JsonNode.class))
                .allMatch(line -> line.has("time") && line.has("level") && line.has("logger"))
                .anyMatch(line -> line.path("message").asText().equals("The proxy is ready."));
    }

    private void startProxy(String policy, TestUpstream service) throws IOException {
        Operator operator = Operator.of(server);
        Path node = folder.resolve("node");
        String ticket = operator.run("ticket create --node %s --verifies %s --quiet", Api.unique("proxy"), policy)
                .ok()
                .out();
        operator.pipe(ticket, "join --ticket-file - --dir %s", node).ok();
        processes.add(ExampleApp.start(
                folder,
                "proxy.txt",
                Map.of("COUNTERSIGN_LOG_FORMAT", "json"),
                List.of(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-jar",
                        Server.ROOT.resolve("cli/target/countersign.jar").toString(),
                        "proxy",
                        "--dir=" + node,
                        "--policy=" + policy,
                        "--listen=127.0.0.1:" + proxyPort,
                        "--admin=127.0.0.1:" + adminPort,
                        "--upstream=http://" + service.address())));
        await().atMost(Duration.ofMinutes(1))
                .until(() -> Files.readString(folder.resolve("proxy.txt")).contains("The proxy is ready.")
                        && Programs.listens(prometheusPort));
    }

    private void startPrometheus(String program) throws IOException {
        Files.writeString(folder.resolve("token"), server.api().token());
        Files.writeString(folder.resolve("prometheus.yml"), """
                global: {scrape_interval: 2s}
                rule_files: ['%s']
                scrape_configs:
                  - job_name: countersign
                    metrics_path: /api/v1/admin/metrics
                    authorization: {credentials_file: token}
                    static_configs: [{targets: ['%s']}]
                  - job_name: proxy
                    static_configs: [{targets: ['127.0.0.1:%d']}]
                """.formatted(
                        AlertRulesTest.RULES, server.url().getAuthority(), adminPort));
        processes.add(ExampleApp.start(
                folder,
                "prometheus.txt",
                Map.of(),
                List.of(
                        program,
                        "--config.file=prometheus.yml",
                        "--storage.tsdb.path=tsdb",
                        "--web.listen-address=127.0.0.1:" + prometheusPort)));
    }

    private boolean isAnswered(String expression) {
        String query = URLEncoder.encode(expression.replace("$__rate_interval", "1m"), UTF_8);
        Answer answer = Api.send(HttpRequest.newBuilder(
                URI.create("http://127.0.0.1:" + prometheusPort + "/api/v1/query?query=" + query)));
        return answer.status() == 200
                && (expression.contains(NEEDS_A_PEER)
                        || answer.json().findValues("value").stream()
                                .anyMatch(sample -> !sample.get(1).asText().equals("NaN")));
    }
}
