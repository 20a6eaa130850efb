package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static dev.countersign.e2e.console.Browser.button;
import static dev.countersign.e2e.console.Browser.field;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.options.FilePayload;
import dev.countersign.client.Joiner;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Server;
import dev.countersign.e2e.TestCaller;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The console keeps a person's place, and says what has happened and what to do next. */
class ConsoleGuidanceIT {
    private final Server server = Server.shared();
    private final Api api = server.api();
    private final String name = Api.unique("guided");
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
    void listKeepsItsFilterOrderAndPage() {
        api.admin("POST", "import/nodes", rows()).ok();
        browser.open("nodes.xhtml");
        field(browser.main(), "Search").fill(name);
        assertThat(browser.main()).containsText("1–25 of 30");
        Locator heading = browser.main().locator("th").first();
        heading.click();
        assertThat(heading).hasAttribute("aria-sort", "ascending");
        heading.click();
        assertThat(browser.row(name).first()).containsText(name + "-39");
        browser.main().locator(".ui-paginator-next").click();
        for (Runnable back : List.<Runnable>of(
                browser.page::goBack, () -> browser.main().getByText("‹ Nodes").click())) {
            browser.main().getByText(name + "-14").click();
            browser.awaitPage(name + "-14");
            back.run();
            assertThat(browser.main()).containsText("26–30 of 30");
            assertThat(browser.row(name).first()).containsText(name + "-14");
        }
        browser.loseLogin();
        browser.page.evaluate("$(() => { refreshPage(); })");
        browser.logIn("admin", server.adminPassword());
        assertThat(browser.main()).containsText("26–30 of 30");
    }

    @Test
    void nodeIsFoundByItsFingerprintAndItsDeletionIsAnnounced() throws Exception {
        String id = TestCaller.register(api, SchemeName.RFC9421).name();
        browser.open(
                "nodes.xhtml?search=" + get("nodes/" + id).get("fingerprint").asText());
        browser.row(id).getByText(id).first().click();
        browser.awaitPage(id);
        browser.ask("Delete");
        browser.answer("Delete");
        assertThat(browser.page.locator(".ui-growl-item")).containsText("Deleted " + id);

        api.admin("PUT", "nodes/" + name, Map.of()).ok();
        browser.open("node.xhtml?id=" + name);
        api.admin("DELETE", "nodes/" + name).ok();
        browser.page.evaluate("$(() => { refreshPage(); })");
        browser.awaitPage("This page cannot be shown");
        assertThat(browser.main()).containsText("There is no node '" + name);
        browser.expectStatus(404);
        assertThat(Files.readAllLines(server.home().resolve("logs/server.log.0")).stream()
                        .filter(line -> line.contains("There is no node '" + name)))
                .isEmpty();
    }

    @Test
    void importPreviewListsChangesFirstAndCanBeSearched() {
        api.admin("PUT", "nodes/" + name + "-39", Map.of()).ok();
        browser.open("import.xhtml");
        field(browser.main(), "CSV file")
                .setInputFiles(new FilePayload("nodes.csv", "text/csv", rows().getBytes(UTF_8)));
        assertThat(browser.row(name).first()).containsText(name + "-39");
        field(browser.main(), "Search the preview").fill(name + "-38");
        assertThat(browser.row(name)).hasCount(1);
    }

    @Test
    void newPolicyLeadsToTheProxysCommands(@TempDir Path folder) {
        api.admin("PUT", "policies/" + name, Map.of("mode", "enforce", "schemes", List.of("rfc9421")))
                .ok();
        browser.open("policy.xhtml?id=" + name);
        button(browser.ask("Ticket for the service"), "Create ticket").click();
        String ticket = browser.dialog().locator("pre").textContent().replaceFirst(".*--ticket '?([^' ]+).*", "$1");
        new Joiner(new ServerAddress(api.url(), null), folder).byTicket(ticket);
        assertThat(get("nodes/" + name).get("verifies")).map(JsonNode::asText).containsExactly(name);
        browser.page.reload();
        assertThat(browser.main()).containsText("countersign proxy --dir " + name + " --policy " + name);
        assertThat(browser.main()).not().containsText("No node verifies");
    }

    @Test
    void messageNamesAFieldByItsLabel() {
        browser.open("keyrings.xhtml");
        Locator dialog = browser.ask("New keyring");
        field(dialog, "Name").fill(name);
        dialog.locator("summary").click();
        field(dialog, "Secret").fill("sixteen-letters!");
        button(dialog, "Create keyring").click();
        assertThat(dialog.locator(".ui-messages-error")).containsText("set “Allow a secret of under 32 bytes”");
    }

    @Test
    void narrowScreenFoldsTheMenuAway() {
        browser.resize(390, 800);
        assertThat(browser.main().boundingBox().y).isLessThan(60);
        button(browser.page.locator(".side"), "Menu").click();
        browser.page.locator(".side").getByText("Policies").click();
        browser.awaitPage("Policies");
    }

    private String rows() {
        return IntStream.range(10, 40).mapToObj(i -> name + "-" + i).collect(Collectors.joining("\n", "id\n", ""));
    }

    private JsonNode get(String path) {
        return api.admin("GET", path).ok().json();
    }
}
