package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static dev.countersign.e2e.console.Browser.field;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.Locator;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Operator;
import dev.countersign.e2e.Server;
import dev.countersign.e2e.TestCaller;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;

/** An operator suspends a node in the console, and finds that in the node's history. */
class SuspensionIT {
    @Test
    void aNodeIsSuspendedAndResumedAndItsHistorySaysWho() {
        Api api = People.api();
        TestCaller caller = TestCaller.register(api, SchemeName.RFC9421);
        try (Browser browser = People.OPERATOR.logIn()) {
            browser.open("node.xhtml?id=" + caller.name());
            Locator dialog = browser.ask("Suspend");
            field(dialog, "Reason").fill("<b>odd</b> traffic");
            field(dialog, "Resume after").fill("1h");
            browser.answer("Suspend");

            assertThat(browser.main()).containsText("<b>odd</b> traffic");
            caller.assertRefused(Api.send(caller.signed()), Reason.SUSPENDED);
            Assertions.assertThat(Operator.of(Server.shared()).run("status").out())
                    .contains(caller.name() + " is suspended");

            browser.ask("Resume");
            browser.answer("Resume");
            Api.send(caller.signed()).ok();

            browser.main()
                    .getByText("History", new Locator.GetByTextOptions().setExact(true))
                    .click();
            browser.awaitPage("Audit");
            assertThat(browser.row("node.suspend")).containsText("ldap:otto");
            assertThat(browser.main().locator("table")).not().containsText("policy.put");
            field(browser.main(), "Action").selectOption("node.resume");
            assertThat(browser.row("node.suspend")).hasCount(0);
            assertThat(browser.row("node.resume")).hasCount(1);
        }
        String filter = "--subject nodes/" + caller.name() + " --action node.resume";
        Assertions.assertThat(Operator.of(Server.shared())
                        .run("export audit " + filter)
                        .ok()
                        .out())
                .contains("ldap:otto,")
                .doesNotContain("node.suspend");
        await().until(() ->
                api.admin("GET", "audit/feed?action=node.resume").ok().text().contains(caller.name()));
    }
}
