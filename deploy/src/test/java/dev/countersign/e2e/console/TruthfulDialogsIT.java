package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static dev.countersign.e2e.console.Browser.button;
import static dev.countersign.e2e.console.Browser.field;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.options.FilePayload;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.e2e.Answer;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.DirectorySite;
import dev.countersign.e2e.Operator;
import dev.countersign.e2e.TestCaller;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A page claims only what is known, and an action does only what its dialog showed. */
class TruthfulDialogsIT {
    private static Api api;
    private static Browser browser;

    private final String name = Api.unique("shown");

    @BeforeAll
    static void logIn() throws Exception {
        api = People.api();
        browser = People.ADMIN.logIn();
    }

    @AfterAll
    static void closeBrowser() {
        if (browser != null) {
            browser.close();
        }
    }

    @Test
    void aRejectionIdShowsItsOwnRequest() {
        TestCaller caller = TestCaller.register(api, SchemeName.HMAC_HEADERS);
        Answer first = Api.send(caller.signed("GET", caller.whoami("/first"), "", Duration.ofMinutes(-9)));
        caller.rejection(Api.send(caller.signed("GET", caller.whoami("/second"), "", Duration.ofMinutes(-20))));

        browser.open("rejection.xhtml?id=" + first.header("Countersign-Rejection"));

        assertThat(browser.main()).containsText("This request");
        assertThat(browser.main()).containsText("/first");
        assertThat(browser.main()).not().containsText("/second");
    }

    @Test
    void deletingAPolicyCountsUncheckedRequestsAndIsRefusedOnceItHasChanged() {
        TestCaller caller = TestCaller.register(api, SchemeName.HMAC_HEADERS, Map.of("mode", "off"));
        Api.send(caller.signed()).ok();
        browser.open("policy.xhtml?id=" + caller.name());
        assertThat(browser.main()).containsText("1 not checked");

        assertThat(browser.ask("Delete")).containsText("1 request that it let through, 1 of them unverified");
        api.admin("PUT", "policies/" + caller.name(), Map.of("mode", "enforce", "schemes", List.of("rfc9421")))
                .ok();

        assertRefused("Delete", "has changed since this was shown");
        get("policies/" + caller.name());
    }

    @Test
    void aRotationsDialogsKeepToTheVersionThatTheyShowed() {
        String ring = TestCaller.register(api, SchemeName.HMAC_HEADERS).name();
        step(ring, "versions");
        browser.open("keyring.xhtml?id=" + ring);
        assertThat(browser.ask(browser.row(ring), "Confirm")).containsText("version 2");
        step(ring, "roll-back");
        step(ring, "versions");
        assertRefused("Confirm", "version 3, not 2");

        browser.open("keyring.xhtml?id=" + ring);
        browser.ask(browser.row(ring), "Leave out");
        browser.answer("Leave out");
        assertThat(browser.ask("Promote version 3")).containsText("left out, so their requests can fail: " + ring);
        browser.answer("Promote");
        browser.ask("Rotate");
        step(ring, "roll-back");
        assertRefused("Rotate", "has moved on");

        browser.open("keyring.xhtml?id=" + ring);
        assertThat(browser.main().locator(".steps li > strong")).hasText(new String[] {"Roll back", "Retire"});
    }

    @Test
    void aTicketGrantsWhatItsFormShows() {
        String other = TestCaller.register(api, SchemeName.HMAC_HEADERS).name();
        api.admin("PUT", "nodes/" + name, Map.of("otherKeyrings", List.of(other), "verifies", List.of(other)))
                .ok();
        browser.open("tickets.xhtml");
        field(browser.ask("New ticket"), "Node id").fill(name);
        assertRefused("Create ticket", "Open its page");

        browser.open("node.xhtml?id=" + name);
        field(browser.ask("New ticket").locator("[data-field=verifies]"), other).uncheck();
        button(browser.dialog(), "Create ticket").click();
        assertThat(browser.dialog().locator("pre")).containsText("join --server");

        JsonNode ticket = StreamSupport.stream(get("tickets").get("items").spliterator(), false)
                .filter(item -> item.get("node").asText().equals(name))
                .findFirst()
                .orElseThrow();
        assertThat(ticket.get("exact").asBoolean()).isTrue();
        assertThat(List.of("keyrings", "holds", "verifies"))
                .map(member -> ticket.get(member).toString())
                .containsExactly("[]", "[\"" + other + "\"]", "[]");
    }

    @Test
    void aNewTicketKeepsANodeEphemeral(@TempDir Path folder) throws Exception {
        JsonNode ticket = api.admin("POST", "tickets", Map.of("node", name, "ephemeral", "2h"))
                .ok()
                .json();
        Operator.of(DirectorySite.shared().server())
                .run(
                        "join --server %s --ticket %s --dir %s",
                        api.url(), ticket.get("ticket").asText(), folder.resolve(name))
                .ok();

        browser.open("node.xhtml?id=" + name);

        assertThat(field(browser.ask("New ticket"), "Delete the node after a silence of"))
                .hasValue("2h");
    }

    @Test
    void anImportIsRefusedOnceANodeOfItsFileHasChanged() {
        String key = SigningKey.generate().publicKey().hex();
        byte[] file = ("id,public_key\n" + name + "," + SigningKey.generate().publicKey()).getBytes(UTF_8);
        browser.open("import.xhtml");
        field(browser.main(), "CSV file").setInputFiles(new FilePayload("nodes.csv", "text/csv", file));
        assertThat(browser.main()).containsText("1 to create, 0 to change");
        api.admin("PUT", "nodes/" + name, Map.of("publicKey", key)).ok();

        browser.ask("Import 1 node");

        assertRefused("Import", "changed since the preview");
        assertThat(get("nodes/" + name).get("publicKey").asText()).isEqualTo(key);
    }

    @Test
    void aPeerIsOnTheAllowlistOnlyIfItsBoxIsTicked() {
        api.admin("PUT", "allowlist/" + name).ok();
        browser.open("sites.xhtml");
        field(browser.ask("Add a peer"), "Site id").fill(name);
        field(browser.dialog(), "Put it on the allowlist").uncheck();
        try {
            browser.answer("Add peer");
            assertThat(field(browser.ask(peer(), "Edit"), "On the allowlist"))
                    .not()
                    .isChecked();
            browser.answer("Save");

            assertThat(api.admin("GET", "allowlist/" + name).status()).isEqualTo(404);
            assertThat(browser.ask(peer(), "Remove")).containsText("nothing is rotated");
        } finally {
            api.admin("DELETE", "peers/" + name);
        }
    }

    @Test
    void loginsAreEndedFromTheirListAndAMisspeltNameIsRefused() throws Exception {
        try (Browser otto = People.OPERATOR.logIn()) {
            browser.open("access.xhtml");
            field(browser.ask("End a user's logins"), "User").fill("ldap:otto@corp.example");
            assertRefused("End logins", "Nothing was ended");

            browser.open("access.xhtml");
            Locator listed =
                    field(browser.main(), "Logins").locator("li", new Locator.LocatorOptions().setHasText("ldap:otto"));
            browser.ask(listed, "End logins");
            browser.answer("End logins");

            assertThat(listed).hasCount(0);
            otto.open("nodes.xhtml");
            assertThat(otto.page.url()).contains("/console/login");
        }
    }

    private Locator peer() {
        return field(browser.main(), "Peers").locator("tr", new Locator.LocatorOptions().setHasText(name));
    }

    private static void assertRefused(String submit, String why) {
        button(browser.dialog(), submit).click();
        assertThat(browser.dialog().locator(".ui-messages-error")).containsText(why);
    }

    private static void step(String keyring, String step) {
        api.admin("POST", "keyrings/" + keyring + "/" + step, Map.of()).ok();
    }

    private static JsonNode get(String path) {
        return api.admin("GET", path).ok().json();
    }
}
