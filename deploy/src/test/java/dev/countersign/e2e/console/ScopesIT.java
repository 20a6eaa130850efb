package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static dev.countersign.e2e.console.Browser.button;
import static dev.countersign.e2e.console.Browser.field;
import static java.util.concurrent.TimeUnit.MINUTES;

import com.microsoft.playwright.Locator;
import dev.countersign.e2e.Api;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The console of a user whose directory group has a scope. */
@Timeout(value = 5, unit = MINUTES)
class ScopesIT {
    private final String own = Api.unique("shop");
    private final String other = Api.unique("pay");

    @Test
    void aTeamIsOfferedChangesOfItsOwnNamesOnly() throws Exception {
        Api api = People.api();
        for (String name : List.of(own, other)) {
            api.admin("PUT", "keyrings/" + name).ok();
            api.admin("PUT", "nodes/" + name, Map.of("keyring", name)).ok();
            api.admin("PUT", "allowlist/" + name).ok();
            api.admin(
                            "PUT",
                            "policies/" + name,
                            Map.of(
                                    "mode",
                                    "enforce",
                                    "schemes",
                                    List.of("rfc9421"),
                                    "callers",
                                    List.of(other),
                                    "upstream",
                                    "http://127.0.0.1:9"))
                    .ok();
        }

        try (Browser browser = People.SHOP_ADMIN.logIn()) {
            assertThat(browser.page.locator("body")).containsText("admin within shop-*");
            assertThat(browser.page.locator("a[href='access.xhtml']")).hasCount(0);
            for (String page : List.of("node", "keyring", "policy")) {
                browser.open(page + ".xhtml?id=" + other);
                browser.awaitPage(other);
                assertThat(browser.main().locator("button[data-dialog]")).hasCount(0);
                browser.open(page + ".xhtml?id=" + own);
                assertThat(button(browser.main(), "Delete")).isVisible();
                assertThat(browser.main()).not().containsText("Only an admin");
            }

            Locator policy = browser.ask("Edit");
            assertThat(field(policy, "Upstream")).hasCount(0);
            assertThat(policy.locator("input[type=hidden][value='http://127.0.0.1:9']"))
                    .hasCount(1);

            browser.open("join-rules.xhtml");
            Locator rule = browser.ask("Other issuer");
            assertThat(field(rule, "Keys")).isVisible();
            assertThat(field(rule, "Bearer token")).hasCount(0);

            browser.open("node.xhtml?id=" + own);
            Locator node = browser.ask("Edit");
            assertThat(node).not().containsText(other);
            field(node, "Role").fill("auditor");
            button(node, "Save").click();
            assertThat(node).containsText("outside the scope shop-*");
            field(node, "Role").fill("shop-reader");
            browser.answer("Save");
            assertThat(browser.main()).containsText("shop-reader");
        }
    }

    @Test
    void anAdminMakesAScopedTokenAndSeesWhatItsVerifierIsNotGiven() throws Exception {
        Api api = People.api();
        api.admin("PUT", "keyrings/" + other).ok();
        api.admin("PUT", "nodes/" + other, Map.of("keyring", other)).ok();
        api.admin("PUT", "allowlist/" + other).ok();

        try (Browser browser = People.ADMIN.logIn()) {
            browser.open("access.xhtml");
            Locator dialog = browser.ask("New token");
            field(dialog, "Name").fill(own);
            field(dialog, "Role").selectOption("admin");
            field(dialog, "Scope").fill(own + "*, cart-*");
            button(dialog, "Create token").click();
            assertThat(browser.dialog()).containsText("admin within cart-*," + own + "*");
            Api team = new Api(api.url(), browser.dialog().textContent().replaceAll("(?s).*(cst_[\\w-]{43}).*", "$1"));

            Assertions.assertThat(
                            team.admin("POST", "nodes/" + other + "/revoke").status())
                    .isEqualTo(403);
            team.admin(
                            "PUT",
                            "policies/" + own,
                            Map.of("mode", "enforce", "schemes", List.of("rfc9421"), "callers", List.of(other)))
                    .ok();
            team.admin("PUT", "nodes/" + own, Map.of("verifies", List.of(own))).ok();

            browser.open("node.xhtml?id=" + own);
            assertThat(browser.main().locator("dt:text-is('Keyrings withheld') + dd"))
                    .containsText(other);
        }
    }
}
