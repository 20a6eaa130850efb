package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static dev.countersign.e2e.console.Browser.button;
import static dev.countersign.e2e.console.Browser.field;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Locator;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Operator;
import dev.countersign.e2e.TestCaller;
import dev.countersign.ejb.security.directory.Slapd;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The console in a real browser, behind a real directory. */
class ConsoleIT {
    @TempDir
    Path folder;

    private Api api;

    @BeforeEach
    void findServer() throws Exception {
        api = People.api();
    }

    @Test
    void directoryUserLogsInReachesThePageAskedForAndLogsOut() {
        try (Browser browser = new Browser(api)) {
            browser.open("audit.xhtml?actor=ldap:otto");
            browser.logIn("otto", "wrong");
            assertThat(browser.main()).containsText("The name or the password is wrong.");
            browser.expectStatus(401);

            browser.logIn("otto", Slapd.passwordOf("otto"));
            browser.awaitPage("Audit");
            assertThat(browser.page.locator(".side footer")).containsText("operator");
            assertThat(browser.row("login.start").first()).containsText("ldap:otto");

            button(browser.page.locator(".side"), "Log out").click();
            assertThat(browser.page.getByLabel("Password")).isVisible();
            browser.open("nodes.xhtml");
            assertThat(browser.page.getByLabel("Password")).isVisible();
        }
    }

    @Test
    void operatorApprovesNodeAndTheAuditLogSaysWho() throws Exception {
        try (Browser browser = People.OPERATOR.logIn()) {
            String node = journeys(browser).approveNode();

            // Its folder still says that it is pending.
            String policy = TestCaller.register(api, SchemeName.RFC9421).name();
            new Operator(Map.of())
                    .run("request --dir %s %s", folder.resolve(node), "/api/v1/whoami/" + policy)
                    .ok();
            browser.open("audit.xhtml?search=" + node);
            assertThat(browser.row("node.approve")).containsText("ldap:otto127.0.0.1");
        }
    }

    @Test
    void viewerDiagnosesRejection() throws Exception {
        try (Browser browser = People.VIEWER.logIn()) {
            journeys(browser).diagnoseRejection();
        }
    }

    @Test
    void operatorFinishesRotation() throws Exception {
        try (Browser browser = People.OPERATOR.logIn()) {
            journeys(browser).finishRotation();
            assertThat(browser.main()).containsText("ask an admin to press Show secret");
        }
    }

    @Test
    void adminImportsAfterPreviewAndExports() throws Exception {
        try (Browser browser = People.ADMIN.logIn()) {
            journeys(browser).importAndExport();
        }
    }

    @Test
    void everyPageFitsAndRunsWithoutErrors() throws Exception {
        try (Browser browser = People.ADMIN.logIn()) {
            journeys(browser).visitEveryPage();
        }
    }

    @Test
    void softPolicyNamesWhomEnforcingWouldRefuse() throws Exception {
        TestCaller caller = TestCaller.register(api, SchemeName.RFC9421, Map.of("mode", "soft"));
        api.admin("DELETE", "allowlist/" + caller.name()).ok();
        caller.rejection(Api.send(caller.signed()).ok());

        try (Browser browser = People.ADMIN.logIn()) {
            browser.open("policy.xhtml?id=" + caller.name());
            assertThat(browser.row(caller.name())).containsText("not-allowlisted");
            assertThat(field(browser.ask("Enforce"), "Callers that would be refused"))
                    .containsText(caller.name());
            browser.answer("Enforce");
            assertThat(Api.send(caller.signed()).status()).isEqualTo(401);

            browser.open("rejections.xhtml?policy=" + caller.name());
            assertThat(journeys(browser).download("Export these").lines().skip(1))
                    .isNotEmpty()
                    .allMatch(line -> line.contains(caller.name()));
            browser.open("rejections.xhtml?until=2d&policy=" + caller.name());
            assertThat(journeys(browser).download("Export these").lines()).hasSize(1);
        }
    }

    @Test
    void tablesAndDialogsWorkByKeyboard() throws Exception {
        String id = Api.unique("listed");
        api.admin(
                        "POST",
                        "import/nodes",
                        IntStream.range(10, 40)
                                .mapToObj(i -> id + "-" + i)
                                .collect(Collectors.joining("\n", "id\n", "")))
                .ok();

        try (Browser browser = People.OPERATOR.logIn()) {
            browser.open("nodes.xhtml");
            browser.page.keyboard().press("/");
            browser.page.keyboard().insertText(id);
            assertThat(browser.main()).containsText("1–25 of 30");
            browser.main().locator(".ui-paginator-next").press("Enter");
            assertThat(browser.row(id)).hasCount(5);

            Locator heading = browser.main().locator("th").first();
            heading.press("Enter");
            assertThat(heading).hasAttribute("aria-sort", "ascending");
            heading.press("Enter");
            assertThat(browser.row(id).first()).containsText(id + "-39");

            Locator revoke = button(browser.row(id + "-39"), "Revoke");
            revoke.press("Enter");
            assertThat(button(browser.dialog(), "Cancel")).isFocused();
            browser.page.keyboard().press("Escape");
            assertThat(revoke).isFocused();
            browser.page.keyboard().press("Enter");
            assertThat(button(browser.dialog(), "Cancel")).isFocused();
            browser.page.keyboard().press("Tab");
            browser.page.keyboard().press("Enter");
            assertThat(browser.row(id).first()).containsText("revoked");
            assertThat(browser.row(id).first()).containsText(id + "-39");
        }
    }

    private ConsoleJourneys journeys(Browser browser) {
        return new ConsoleJourneys(api, browser, folder);
    }
}
