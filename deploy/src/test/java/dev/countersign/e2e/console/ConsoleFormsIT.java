package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static dev.countersign.e2e.console.Browser.button;
import static dev.countersign.e2e.console.Browser.field;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.microsoft.playwright.Locator;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.TestCaller;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The dialogs do what the admin API does. */
class ConsoleFormsIT {
    private final String name = Api.unique("made");

    private Api api;
    private Browser browser;

    @BeforeEach
    void logIn() throws Exception {
        api = People.api();
        browser = People.ADMIN.logIn();
    }

    @AfterEach
    void closeBrowser() {
        browser.close();
    }

    @Test
    void policyIsSavedWithEveryFieldAndNeverOverSomeoneElsesChange() {
        Map<String, Object> fields = Map.of(
                "mode",
                "soft",
                "schemes",
                List.of("rfc9421", "hmac-headers"),
                "callers",
                List.of("a b"),
                "window",
                "45s",
                "exempt",
                List.of(Map.of("method", "GET", "path", "/health")),
                "authorities",
                List.of("orders.example"),
                "upstream",
                "http://127.0.0.1:9000/app",
                "logSuccesses",
                true,
                "allowUnverifiedBody",
                true);
        Map<String, Object> all = new HashMap<>(fields);
        all.putAll(Map.of(
                "bodyLimit", "5GiB", "upstreamTimeout", "5m", "requireOwnKey", true, "allowMethodOverride", true));
        all.put(
                "rules",
                List.of(
                        Map.of(
                                "callers",
                                List.of("a b", "shop-*"),
                                "methods",
                                List.of("GET", "PUT"),
                                "paths",
                                List.of("/a,b", "/c/**")),
                        Map.of("roles", List.of("auditor"))));
        ObjectNode before =
                (ObjectNode) api.admin("PUT", "policies/" + name, all).ok().json();
        browser.open("policy.xhtml?id=" + name);

        Locator edit = browser.ask("Edit");
        edit.locator("summary").click();
        field(edit, "Time window").fill("soon");
        button(edit, "Preview").click();
        assertThat(field(edit, "Time window")).hasAttribute("aria-invalid", "true");
        field(edit, "Time window").fill("45s");
        button(edit, "Preview").click();
        assertThat(field(edit, "Changes")).hasText("Nothing changes.");
        browser.answer("Save");
        ObjectNode after = (ObjectNode) get("policies/" + name);
        assertThat(after.<JsonNode>without("revision")).isEqualTo(before.without("revision"));

        button(browser.ask("Edit"), "Preview").click();
        assertThat(field(edit, "Changes")).isVisible();
        api.admin("PUT", "policies/" + name, Map.of("mode", "enforce", "schemes", List.of("rfc9421")))
                .ok();
        button(edit, "Save").click();
        assertThat(edit.locator(".ui-messages-error")).isVisible();
        assertThat(get("policies/" + name).get("mode").asText()).isEqualTo("enforce");
    }

    @Test
    @Tag("long")
    void keyringNodeAndPolicyAreMadeChangedAndDeleted() {
        browser.open("keyrings.xhtml#create");
        field(browser.dialog(), "Name").fill(name);
        browser.answer("Create keyring");
        browser.awaitPage(name);
        field(browser.ask("Settings"), "Rotate every").fill("30d");
        browser.answer("Save");
        assertThat(get("keyrings/" + name).get("every").asText()).isEqualTo("30d");

        browser.open("nodes.xhtml");
        field(browser.ask("Add by hand"), "Node id").fill(name);
        field(browser.dialog(), "Signs with keyring").selectOption(name);
        browser.answer("Add node");
        browser.awaitPage(name);
        field(browser.ask("Edit"), "Role").fill("billing");
        browser.answer("Save");
        assertThat(get("nodes/" + name).get("role").asText()).isEqualTo("billing");
        assertThat(get("nodes/" + name).get("keyring").asText()).isEqualTo(name);
        browser.ask("Take off allowlist");
        browser.answer("Take off");
        assertThat(api.admin("GET", "allowlist/" + name).status()).isEqualTo(404);
        browser.ask("Allowlist");
        browser.answer("Allowlist");
        get("allowlist/" + name);
        delete("nodes", "Nodes");

        browser.open("policies.xhtml");
        field(browser.ask("New policy"), "Name").fill(name);
        button(browser.dialog(), "Preview").click();
        browser.answer("Create policy");
        browser.awaitPage(name);
        get("policies/" + name);
        delete("policies", "Policies");

        browser.open("keyring.xhtml?id=" + name);
        delete("keyrings", "Rotation");
    }

    @Test
    @Tag("long")
    void rotationIsSteeredByHand() {
        String ring = TestCaller.register(api, SchemeName.HMAC_HEADERS).name();
        browser.open("keyring.xhtml?id=" + ring);
        browser.ask("Stage only");
        browser.answer("Stage");
        browser.ask(browser.row(ring), "Leave out");
        browser.answer("Leave out");
        browser.ask(browser.row(ring), "Wait for it");
        browser.answer("Wait for it");
        browser.ask(browser.row(ring), "Confirm");
        browser.answer("Confirm");

        button(browser.ask(browser.row("staged"), "Show secret"), "Show secret").click();
        assertThat(browser.dialog().locator("pre"))
                .hasText(api.admin("POST", "keyrings/" + ring + "/versions/2/secret")
                        .ok()
                        .json()
                        .get("secret")
                        .asText());
        browser.answer("Close");

        browser.ask("Promote version 2");
        browser.answer("Promote");
        browser.ask("Roll back");
        browser.answer("Roll back");
        assertThat(get("keyrings/" + ring).get("primaryVersion").asInt()).isEqualTo(1);

        assertThat(browser.ask("Emergency rotation")).containsText(ring + " will fail");
        browser.answer("Retire now anyway");
        assertThat(get("keyrings/" + ring).get("versions").findValuesAsText("state"))
                .containsExactly("retired", "retired", "primary");
        browser.ask("Rotate");
        browser.answer("Rotate");
        assertThat(get("keyrings/" + ring).at("/rotation/automatic").asBoolean())
                .isTrue();
    }

    @Test
    @Tag("long")
    void ticketsAndTokensAreShownOnceAndWithdrawn() {
        browser.open("tickets.xhtml?search=" + name);
        field(browser.ask("New ticket"), "Node id").fill(name);
        button(browser.dialog(), "Create ticket").click();
        assertThat(browser.dialog().locator("pre")).containsText("join --server " + api.url());
        browser.answer("Close");
        browser.ask(browser.row(name), "Make void");
        browser.answer("Make void");
        assertThat(browser.row(name).locator(".status")).hasText("void");

        browser.open("access.xhtml");
        field(browser.ask("New token"), "Name").fill("a-" + name);
        button(browser.dialog(), "Create token").click();
        Api script = new Api(api.url(), browser.dialog().locator("pre").textContent());
        browser.answer("Close");
        assertThat(browser.page.content()).doesNotContain(script.token());
        script.admin("GET", "nodes").ok();
        browser.ask(browser.row(name), "Delete");
        browser.answer("Delete");
        assertThat(script.admin("GET", "nodes").status()).isEqualTo(401);

        field(browser.ask("Check the directory"), "User").fill("otto");
        button(browser.dialog(), "Check").click();
        assertThat(browser.dialog()).containsText("Every step passed");
    }

    private void delete(String collection, String nextPage) {
        browser.ask("Delete");
        browser.answer("Delete");
        browser.awaitPage(nextPage);
        assertThat(api.admin("GET", collection + "/" + name).status()).isEqualTo(404);
    }

    private JsonNode get(String path) {
        return api.admin("GET", path).ok().json();
    }
}
