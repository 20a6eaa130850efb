package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static dev.countersign.e2e.console.Browser.button;
import static dev.countersign.e2e.console.Browser.field;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.options.FilePayload;
import dev.countersign.client.ClusterJoin;
import dev.countersign.client.Heartbeats;
import dev.countersign.client.Joiner;
import dev.countersign.client.NodeClient;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.scheme.SignedParts;
import dev.countersign.core.secret.Secret;
import dev.countersign.e2e.Answer;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.TestCaller;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * What operators come to the console for, on any server and under any context root.
 *
 * @param folder where joining nodes keep their keys
 */
public record ConsoleJourneys(Api api, Browser browser, Path folder) {
    /** Takes an admin. */
    public void all() throws IOException {
        approveNode();
        diagnoseRejection();
        finishRotation();
        importAndExport();
        visitEveryPage();
    }

    /** Follows the menu and the tabs, so that it meets pages which it does not know. */
    public void visitEveryPage() {
        TestCaller caller = TestCaller.register(api, SchemeName.RFC9421, Map.of("mode", "soft"));
        String name = caller.name();
        String rejection = caller.rejection(Api.send(HttpRequest.newBuilder(caller.whoami("/" + "x".repeat(100)))))
                .get("id")
                .asText();
        // These sort first, and have the longest names that are allowed.
        String longest = ("0" + name + "x".repeat(64)).substring(0, 64);
        api.admin("PUT", "keyrings/" + longest, Map.of()).ok();
        api.admin("PUT", "nodes/" + longest + longest, Map.of("keyring", longest))
                .ok();
        api.admin("PUT", "allowlist/" + longest + longest).ok();
        api.admin("POST", "tickets", Map.of("node", longest, "keyrings", List.of(longest)))
                .ok();
        List<String> pages = new ArrayList<>(List.of(
                "",
                "node.xhtml?id=" + name,
                "keyring.xhtml?id=" + name,
                "policy.xhtml?id=" + name,
                "node.xhtml?id=" + longest + longest,
                "keyring.xhtml?id=" + longest,
                "rejection.xhtml?id=" + rejection,
                "rejection.xhtml?id=0"));
        for (int i = 0; i < pages.size(); i++) {
            String page = pages.get(i);
            assertThat(browser.open(page)).as(page).isEqualTo(200);
            assertThat(browser.page.locator("h1")).not().isEmpty();
            for (int width : List.of(390, 1024)) {
                browser.resize(width, 768);
                assertThat(browser.overflowing())
                        .as("what scrolls sideways on %s at %d px", page, width)
                        .isEmpty();
            }
            List<?> links = (List<?>)
                    browser.page.locator("nav a").evaluateAll("links => links.map(a => a.getAttribute('href'))");
            links.stream()
                    .map(String::valueOf)
                    .filter(link -> !link.contains("?") && !pages.contains(link))
                    .forEach(pages::add);
        }
        assertThat(pages).contains("nodes.xhtml", "tickets.xhtml", "rejections.xhtml", "audit.xhtml");
    }

    /** Gives the id of the node. */
    public String approveNode() {
        String id = Api.unique("joiner");
        String secret = newSecret();
        api.admin("PUT", "keyrings/" + id, Map.of("secret", secret)).ok();
        api.admin("PUT", "policies/cluster", Map.of("mode", "enforce", "schemes", List.of("join-token"), "keyring", id))
                .ok();
        NodeClient node;
        try {
            node = joiner(id).byClusterKey(new ClusterJoin(Secret.ofText(secret), id, null, null));
        } finally {
            api.admin("DELETE", "policies/cluster").ok();
        }

        browser.open("");
        assertThat(browser.main().locator(".attention")).containsText("must be approved");
        browser.open("nodes.xhtml?status=pending&search=" + id);
        assertThat(browser.ask(browser.row(id), "Approve"))
                .containsText(node.signingKey().publicKey().fingerprint());
        browser.answer("Approve");

        assertThat(browser.main()).containsText("Nothing matches");
        JsonNode approved = api.admin("GET", "nodes/" + id).json();
        assertThat(approved.get("status").asText()).isEqualTo("active");
        assertThat(approved.get("allowlisted").asBoolean()).isTrue();
        return id;
    }

    public void diagnoseRejection() {
        String id = Api.unique("sloppy");
        String secret = newSecret();
        api.admin("PUT", "keyrings/" + id, Map.of("secret", secret)).ok();
        api.admin("PUT", "nodes/" + id, Map.of("keyring", id)).ok();
        api.admin("PUT", "allowlist/" + id).ok();
        api.admin("PUT", "policies/" + id, Map.of("mode", "enforce", "schemes", List.of("hmac-headers")))
                .ok();
        URI address = api.at("/api/v1/whoami/" + id + "/orders?page=2&token=hush-hush");
        SignedParts signed =
                RequestSigner.hmacHeaders(id, Secret.ofText(secret + "\n")).sign("GET", address, new byte[0]);
        HttpRequest.Builder request = HttpRequest.newBuilder(address);
        signed.headers().forEach(request::header);
        Answer refusal = Api.send(request);

        browser.open("rejections.xhtml");
        field(browser.main(), "Countersign-Rejection id")
                .fill("< countersign-rejection: " + refusal.header("Countersign-Rejection") + " ");
        button(browser.main(), "Look up").click();

        assertThat(browser.main()).containsText("hint: secret-whitespace");
        assertThat(browser.main().locator(".cause")).containsText("line end");
        assertThat(browser.main().locator(".copyable pre")).containsText(":GET:" + address.getPath() + "?page=2");
        assertThat(browser.page.content()).doesNotContain(secret, "hush-hush");
        signed.headers().entrySet().stream()
                .filter(header -> header.getKey().matches("(?i).*signature.*"))
                .forEach(header -> assertThat(browser.page.content()).doesNotContain(header.getValue()));

        browser.open("rejections.xhtml");
        field(browser.main(), "Claimed node").fill(id);
        assertThat(browser.row("")).hasCount(1);
        assertThat(browser.row(id)).containsText("bad-signature");
        field(browser.main(), "Reason").selectOption("replay");
        assertThat(browser.main()).containsText("Nothing matches");
    }

    public void finishRotation() {
        String name = Api.unique("ring");
        api.admin("PUT", "keyrings/" + name, Map.of("quietPeriod", "1s")).ok();
        String holder = name + "-holder";
        NodeClient node = joiner(holder)
                .byTicket(api.admin("POST", "tickets", Map.of("node", holder, "keyrings", List.of(name)))
                        .ok()
                        .json()
                        .get("ticket")
                        .asText());
        browser.open("keyring.xhtml?id=" + name);
        browser.ask("Stage only");
        browser.answer("Stage");

        assertThat(browser.row(holder)).containsText("blocks");
        Locator warning = browser.ask("Promote version 2");
        assertThat(field(warning, "Holders that will break")).containsText(holder);
        assertThat(button(warning, "Promote anyway")).isVisible();
        browser.answer("Cancel");

        try (Heartbeats agent = node.startHeartbeats(Duration.ofSeconds(1))) {
            // The page follows by itself.
            assertThat(browser.page.locator("#state")).hasText("ready to promote");
            assertThat(browser.ask("Promote version 2")).containsText("No holder that Countersign can see will fail.");
            browser.answer("Promote");
            assertThat(browser.page.locator("#state")).hasText("ready to retire");
            browser.ask("Retire version 1");
            browser.answer("Retire");
            assertThat(browser.page.locator("#state")).hasText("at rest");
        }
        assertThat(api.admin("GET", "keyrings/" + name).json().get("versions").findValuesAsText("state"))
                .containsExactly("retired", "primary");
    }

    /** Takes an admin. */
    public void importAndExport() throws IOException {
        String id = Api.unique("imported");
        api.admin("PUT", "keyrings/" + id, Map.of()).ok();
        browser.open("import.xhtml");

        choose("id,keyring\n%s-1,%s\n%s-2,missing\n".formatted(id, id, id).getBytes(UTF_8));
        assertThat(field(browser.main(), "Bad rows")).containsText("Line 3");
        assertThat(browser.main().locator("[data-dialog=import]")).hasCount(0);

        choose("Keyring;ID\r\n%s;%s-1\r\n;%s-é\r\n".formatted(id, id, id).getBytes(UTF_16));
        assertThat(browser.row(id + "-é")).containsText("create");
        assertThat(api.admin("GET", "nodes/" + id + "-1").status()).isEqualTo(404);
        browser.ask("Import 2 nodes");
        browser.answer("Import");
        assertThat(browser.row(id)).hasCount(0);
        assertThat(api.admin("GET", "nodes/" + id + "-1")
                        .ok()
                        .json()
                        .get("keyring")
                        .asText())
                .isEqualTo(id);

        browser.open("nodes.xhtml");
        assertThat(download("Export all")).contains(id + "-1,," + id + ",active", id + "-é");
    }

    String download(String link) throws IOException {
        return Files.readString(browser.page
                .waitForDownload(() -> browser.main().getByText(link).click())
                .path());
    }

    private void choose(byte[] file) {
        field(browser.main(), "CSV file").setInputFiles(new FilePayload("nodes.csv", "text/csv", file));
    }

    private Joiner joiner(String id) {
        return new Joiner(new ServerAddress(api.url(), null), folder.resolve(id));
    }

    private static String newSecret() {
        return UUID.randomUUID().toString();
    }
}
