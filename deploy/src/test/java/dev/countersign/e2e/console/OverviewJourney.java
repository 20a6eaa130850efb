package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;

import com.microsoft.playwright.Locator;
import dev.countersign.e2e.Server;

/** Follows an issue from the overview to the page where it is dealt with. */
public final class OverviewJourney {
    private OverviewJourney() {}

    /** For a test that has made the issue at a server of its own. */
    public static void follow(Server server, String issue, String title) {
        try (Browser browser = Browser.loggedIn(server.api(), "admin", server.adminPassword())) {
            follow(browser, issue, title);
        }
    }

    static void follow(Browser browser, String issue, String title) {
        browser.open("index.xhtml");
        Locator link = browser.main()
                .locator(".attention a", new Locator.LocatorOptions().setHasText(issue))
                .first();
        assertThat(link).isVisible();
        assertThat(browser.page.locator("body")).not().containsText("All is well");
        link.click();
        browser.awaitPage(title);
    }
}
