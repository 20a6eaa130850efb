package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shipped alert rules, under Prometheus's own test tool. */
class AlertRulesTest {
    static final Path RULES = Server.ROOT.resolve("deploy/prometheus/alerts.yml");

    @Test
    void everyAlertFiresWhenItShouldAndIsInTheManual(@TempDir Path folder) throws IOException {
        Path tests = RULES.resolveSibling("alerts-test.yml");
        List<String> alerts = Pattern.compile("alert: (\\w+)")
                .matcher(Files.readString(RULES))
                .results()
                .map(found -> found.group(1))
                .toList();

        assertThat(Programs.run(folder, Map.of(), "promtool", "test", "rules", tests.toString()))
                .contains("SUCCESS");
        assertThat(Files.readString(tests)).contains(alerts);
        assertThat(Files.readString(Server.ROOT.resolve("docs/monitoring.md"))).contains(alerts);
    }
}
