package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static dev.countersign.e2e.console.Browser.button;
import static dev.countersign.e2e.console.Browser.field;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Route;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Server;
import dev.countersign.e2e.TestCaller;
import dev.countersign.ejb.operations.transfer.ImportService;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An action happens as it was meant, or the page says that it did not. */
class ConsoleActionsIT {
    private final Server server = Server.shared();
    private final Api api = server.api();
    private final String name = Api.unique("acted");
    private Browser browser;

    @BeforeEach
    void logIn() {
        browser = Browser.loggedIn(api, "admin", server.adminPassword());
    }

    @AfterEach
    void closeBrowser() {
        browser.close();
    }

    @Test
    void revocationOnAnExpiredPageIsReportedAndOfferedAgain() {
        api.admin("PUT", "nodes/" + name, Map.of()).ok();
        browser.open("nodes.xhtml?search=" + name);
        Locator dialog = browser.ask(browser.row(name), "Revoke");
        browser.loseViews();
        button(dialog, "Revoke").click();
        assertThat(dialog).containsText("Nothing was changed, because the page had expired.");
        browser.expectStatus(410);
        assertThat(get("nodes/" + name).get("status").asText()).isEqualTo("active");
        browser.answer("Revoke");
        assertThat(get("nodes/" + name).get("status").asText()).isEqualTo("revoked");
    }

    @Test
    void inputOutlivesAnEndedLoginButNeverReplacesANewerChange() {
        String policy = TestCaller.register(api, SchemeName.RFC9421).name();
        browser.open("policy.xhtml?id=" + policy);
        Locator dialog = browser.ask("Edit");
        field(dialog, "Upstream").fill("http://127.0.0.1:9000");
        field(dialog, "hmac-headers").check();
        button(dialog, "Add a rule").click();
        dialog.locator("ol [name=rule-paths]").fill("/orders/*");
        api.admin("PUT", "policies/" + policy, Map.of("mode", "soft", "schemes", List.of("rfc9421")))
                .ok();
        browser.loseLogin();
        button(dialog, "Preview").click();
        assertThat(browser.main()).containsText("was not carried out");
        browser.logIn("admin", server.adminPassword());

        assertThat(dialog).containsText("Nothing was changed, because your login had ended.");
        assertThat(field(dialog, "Upstream")).hasValue("http://127.0.0.1:9000");
        assertThat(field(dialog, "hmac-headers")).isChecked();
        assertThat(dialog.locator("ol [name=rule-paths]")).hasValue("/orders/*");
        button(dialog, "Preview").click();
        button(dialog, "Save").click();
        assertThat(dialog.locator(".ui-messages-error")).isVisible();
        assertThat(get("policies/" + policy).get("mode").asText()).isEqualTo("soft");
    }

    @Test
    void failedRequestKeepsTheInputAndASecondEnterKeepsTheSecret() {
        browser.open("tickets.xhtml");
        Locator dialog = browser.ask("New ticket");
        field(dialog, "Node id").fill(name);
        browser.cutOff(() -> {
            button(dialog, "Create ticket").click();
            assertThat(dialog).containsText("It is not known whether this was done.");
        });
        assertThat(button(dialog, "Create ticket")).isEnabled();
        field(dialog, "Node id").press("Enter");
        assertThat(button(dialog, "Copy")).isFocused();
        browser.page.keyboard().press("Enter");
        assertThat(dialog.locator("[data-copy]")).not().hasText("Copy");
        assertThat(dialog.locator("pre")).containsText(name);
    }

    @Test
    void repeatingAnActionWhoseAnswerWasLostSaysSo() {
        browser.open("allowlist.xhtml");
        Locator dialog = browser.ask("Add an id");
        field(dialog, "Node id").fill(name);
        browser.page.route("**/allowlist.xhtml", route -> {
            route.fetch();
            route.fulfill(new Route.FulfillOptions().setStatus(502));
        });
        button(dialog, "Add").click();
        assertThat(dialog).containsText("It is not known whether this was done.");
        browser.expectStatus(502);
        browser.page.unrouteAll();
        button(dialog, "Add").click();
        assertThat(dialog).containsText("an earlier one may have worked");
        get("allowlist/" + name);
    }

    @Test
    void exportWithoutALoginLeadsToTheLoginAndBackToTheFilter() {
        browser.open("nodes.xhtml?search=a/b(" + name);
        browser.loseLogin();
        browser.main().getByText("Export all").click();
        browser.logIn("admin", server.adminPassword());
        assertThat(field(browser.main(), "Search")).hasValue("a/b(" + name);
    }

    @Test
    void emptyOrOversizedFileReplacesTheEarlierOne(@TempDir Path folder) throws IOException {
        Path good = Files.writeString(folder.resolve("good.csv"), "id\n" + name);
        Path empty = Files.createFile(folder.resolve("empty.csv"));
        Path large = Files.write(folder.resolve("large.csv"), new byte[2 * ImportService.MAX_BYTES]);
        browser.open("import.xhtml");
        Map.of("is empty", empty, "Split it", large).forEach((complaint, file) -> {
            field(browser.main(), "CSV file").setInputFiles(good);
            assertThat(button(browser.main(), "Import 1 node")).isVisible();
            field(browser.main(), "CSV file").setInputFiles(file);
            assertThat(browser.main()).containsText(complaint);
            assertThat(button(browser.main(), "Import 1 node")).hasCount(0);
        });
    }

    @Test
    void newPolicyTakesCallersBetweenCommasAndIsPreviewed() {
        browser.open("policies.xhtml");
        Locator dialog = browser.ask("New policy");
        field(dialog, "Name").fill(name);
        dialog.locator("[data-field=callers] textarea").fill("a, b");
        button(dialog, "Preview").click();
        assertThat(field(dialog, "Changes")).containsText("Sets “Callers” to a, b");
        assertThat(api.admin("GET", "policies/" + name).status()).isEqualTo(404);
        dialog.getByText("Go back and edit").click();
        assertThat(field(dialog, "Name")).hasValue(name);
        button(dialog, "Preview").click();
        browser.answer("Create policy");
        browser.awaitPage(name);
        assertThat(get("policies/" + name).get("callers")).map(JsonNode::asText).containsExactly("a", "b");
    }

    @Test
    void lengthOfTimeNeedsAUnitInTheFormOnlyAndAnEmptyOneIsTheDefault() {
        api.admin("PUT", "keyrings/" + name, Map.of("quietPeriod", "300")).ok();
        browser.open("keyring.xhtml?id=" + name);
        Locator dialog = browser.ask("Settings");
        assertThat(field(dialog, "Quiet period")).hasValue("5m");
        field(dialog, "Quiet period").clear();
        field(dialog, "Rotate every").fill("90");
        button(dialog, "Save").click();
        assertThat(dialog).containsText("90d for days");
        field(dialog, "Rotate every").fill("90d");
        browser.answer("Save");
        assertThat(get("keyrings/" + name).get("quietPeriod").asText()).isEqualTo("1m");
    }

    @Test
    void peerAndNodeCannotShareAnId() {
        api.admin("PUT", "nodes/" + name, Map.of()).ok();
        assertThat(api.admin("PUT", "peers/" + name, Map.of()).text()).contains("A node has the id");
        api.admin("DELETE", "nodes/" + name).ok();
        api.admin("PUT", "peers/" + name, Map.of()).ok();
        try {
            assertThat(api.admin("PUT", "nodes/" + name, Map.of()).text()).contains("the id of a peer");
            assertThat(api.admin("POST", "tickets", Map.of("node", name)).text())
                    .contains("the id of a peer");
        } finally {
            api.admin("DELETE", "peers/" + name).ok();
        }
    }

    private JsonNode get(String path) {
        return api.admin("GET", path).ok().json();
    }
}
