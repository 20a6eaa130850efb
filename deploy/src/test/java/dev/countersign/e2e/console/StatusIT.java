package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.core.json.Json;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Operator;
import dev.countersign.e2e.Server;
import dev.countersign.e2e.TestCaller;
import java.time.Duration;
import java.util.Map;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;

/** The console, the command, the metrics and the log report the same issue. */
class StatusIT {
    @Test
    void aCallerThatIsRefusedForARetiredSecretNeedsAttentionEverywhere() {
        Server server = Server.shared();
        Api api = server.api();
        TestCaller caller = TestCaller.register(api, SchemeName.HMAC_HEADERS);
        String issue = "policy " + caller.name() + " refused requests that were signed with a retired secret";
        api.admin("POST", "keyrings/" + caller.name() + "/emergency", Map.of("force", true))
                .ok();
        caller.assertRefused(Api.send(caller.signed()), Reason.RETIRED_SECRET);

        Operator.Outcome status = Operator.of(server).run("status");
        Assertions.assertThat(status.exit()).isOne();
        Assertions.assertThat(status.out()).contains("urgently", "refused-retired-secret", issue);
        JsonNode json =
                Json.STRICT.read(Operator.of(server).run("status --json").out(), JsonNode.class);
        Assertions.assertThat(json.get("ok").asBoolean()).isFalse();
        Assertions.assertThat(json.findValuesAsText("subject")).contains(caller.name());
        Assertions.assertThat(api.admin("GET", "metrics").text())
                .containsPattern(
                        "countersign_health_issues\\{check=\"refused-retired-secret\",severity=\"urgent\"} [1-9]");

        try (Browser browser = Browser.loggedIn(api, "admin", server.adminPassword())) {
            OverviewJourney.follow(browser, issue, "Rejections");
            assertThat(browser.row(caller.name())).containsText("retired");
        }
        await().atMost(Duration.ofSeconds(40)).until(() -> server.output().contains(issue));
        Assertions.assertThat(server.output())
                .containsOnlyOnce(issue)
                .contains("audit: keyring.emergency '" + caller.name() + "'");
    }
}
