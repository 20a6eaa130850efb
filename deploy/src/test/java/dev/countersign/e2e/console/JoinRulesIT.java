package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static dev.countersign.e2e.console.Browser.button;
import static dev.countersign.e2e.console.Browser.field;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.microsoft.playwright.Locator;
import dev.countersign.cli.shell.Exit;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.DirectorySite;
import dev.countersign.e2e.Operator;
import dev.countersign.e2e.Server;
import dev.countersign.ejb.fleet.joinrule.TestIssuer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Join rules in the command and the console, with keys that the server discovers at a local issuer. */
class JoinRulesIT {
    private final String name = Api.unique("ci");
    private Operator operator;
    private Api api;

    @TempDir
    Path folder;

    @Test
    void aGitLabJobJoinsByThePresetAndIsListedAndRevoked() throws Exception {
        use(Server.shared());
        try (TestIssuer issuer = new TestIssuer(folder)) {
            operator.run("join-rule gitlab %s --branch main", name).refused(Exit.INVALID, "project");
            operator.pipe(
                            "s3cret",
                            "join-rule gitlab %s --project acme/shop --branch main --issuer %s --issuer-ca %s --bearer-token-file -",
                            name,
                            issuer.url,
                            folder.resolve("ca.pem"))
                    .ok();

            join(issuer, Map.of("project_path", "acme/other")).refused(Exit.DENIED, "The join was refused.");
            assertThat(operator.run("join-rule refusals %s", name).ok().out())
                    .contains("'acme/other'", "wants acme/shop");
            join(issuer, Map.of()).ok();
            assertThat(operator.run("replica list %s", name).ok().out()).contains("job 302");

            JsonNode changed = operator.run(
                            "join-rule set %s --lifetime 5m --unset-claim ref --unset bearerToken --json", name)
                    .json();
            assertThat(changed.toString())
                    .contains("\"claims\":{\"project_path\":\"acme/shop\",\"ref_type\":\"branch\"}", "5m")
                    .doesNotContain("earerToken");
            operator.run(
                            "replica revoke %s %s",
                            name,
                            operator.run("replica list %s --json", name)
                                    .json()
                                    .at("/0/id")
                                    .asText())
                    .ok();
            join(issuer, Map.of()).refused(Exit.DENIED, "The join was refused.");
            operator.run("join-rule delete %s", name).ok();
        }
    }

    @Test
    void theConsoleMakesARuleShowsARefusalAndRevokesAReplica() throws Exception {
        use(DirectorySite.shared().server());
        try (TestIssuer issuer = new TestIssuer(folder);
                Browser browser = People.ADMIN.logIn()) {
            browser.open("join-rules.xhtml");
            Locator form = browser.ask("GitLab CI");
            field(form, "Name").fill(name);
            button(form, "Create rule").click();
            assertThat(field(form, "Project")).hasAttribute("aria-invalid", "true");
            field(form, "Project").fill("acme/shop");
            field(form, "Issuer").fill(issuer.url);
            form.locator("summary").last().click();
            field(form, "Certificate authority").fill(issuer.ca);
            field(form, "Bearer token").fill("s3cret");
            button(form, "Create rule").click();
            browser.awaitPage(name);

            join(issuer, Map.of("project_path", "<b>acme</b>")).refused(Exit.DENIED, "The join was refused.");
            join(issuer, Map.of()).ok();
            browser.open("join-rule.xhtml?id=" + name);
            assertThat(browser.main()).containsText("project_path is '<b>acme</b>'");
            field(browser.ask("Edit"), "Claims").fill("project_path=acme/shop\nproject_path=acme/web");
            assertThat(browser.page.content()).doesNotContain("s3cret");
            browser.answer("Save");
            assertThat(browser.main()).containsText("acme/shop or acme/web");
            assertThat(browser.main()).containsText("with a stored bearer token");

            browser.open("node.xhtml?id=" + name);
            browser.ask(browser.row("job 302"), "Revoke");
            browser.answer("Revoke replica");
            assertThat(api.admin("GET", "nodes/" + name + "/replicas")
                            .ok()
                            .json()
                            .get("items"))
                    .isEmpty();

            browser.open("join-rule.xhtml?id=" + name);
            button(browser.ask("Delete"), "Delete").click();
            browser.awaitPage("Join rules");
            assertThat(api.admin("GET", "join-rules/" + name).status()).isEqualTo(404);
        }
    }

    private void use(Server server) {
        operator = Operator.of(server);
        api = server.api();
    }

    private Operator.Outcome join(TestIssuer issuer, Map<String, String> claims) throws Exception {
        Map<String, String> job = new HashMap<>(Map.of(
                "project_path",
                "acme/shop",
                "ref",
                "main",
                "ref_type",
                "branch",
                "job_id",
                "302",
                "jti",
                Api.unique("token")));
        job.putAll(claims);
        Path token = Files.writeString(folder.resolve("token"), issuer.token(Clock.systemUTC(), job));
        return operator.run(
                "join --server %s --site-fingerprint %s --rule %s --token-file %s --dir %s",
                api.url(),
                api.admin("GET", "site").ok().json().get("fingerprint").asText(),
                name,
                token,
                folder.resolve(Api.unique("node")));
    }
}
