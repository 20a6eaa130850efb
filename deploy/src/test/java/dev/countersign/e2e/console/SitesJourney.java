package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static dev.countersign.e2e.console.Browser.button;
import static dev.countersign.e2e.console.Browser.field;

import com.microsoft.playwright.Locator;
import dev.countersign.core.json.Json;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Server;
import dev.countersign.ejb.peer.KemInfo;
import java.util.Map;
import org.assertj.core.api.Assertions;

/** Every action of the Sites page, at a site that is in sync with one peer. */
public final class SitesJourney {
    private static final String MARKUP = "<b>\"x'&amp;";

    private final Server site;
    private final Api api;
    private final Browser browser;

    private SitesJourney(Server site, Browser browser) {
        this.site = site;
        this.browser = browser;
        api = site.api();
    }

    public static void take(Server site, String peer) {
        try (Browser browser = Browser.loggedIn(site.api(), "admin", site.adminPassword())) {
            SitesJourney journey = new SitesJourney(site, browser);
            journey.look(peer);
            journey.takeOverFrom(peer);
            journey.addAndEdit();
            journey.remove();
            journey.replaceTheWrappingKey();
        }
    }

    private void look(String peer) {
        api.admin("PUT", "keyrings/theirs", Map.of("site", peer)).ok();
        browser.open("sites.xhtml");
        assertThat(browser.main().locator("svg circle")).hasCount(2);
        assertThat(browser.main().locator("svg line.good")).hasCount(1);
        assertThat(browser.row("in sync")).containsText(peer);
        assertThat(browser.ask("Details"))
                .containsText(api.admin("GET", "peers/" + peer)
                        .json()
                        .get("fingerprint")
                        .asText());
        browser.answer("Close");
    }

    private void takeOverFrom(String peer) {
        assertThat(browser.row("theirs")).containsText(peer);
        browser.ask(browser.row("theirs"), "Take over");
        browser.answer("Take over");
        assertThat(browser.row("theirs")).containsText("(this site)");
    }

    private void addAndEdit() {
        SiteIdentity keys = SiteKeys.generate(MARKUP).identity();
        Locator dialog = browser.ask("Add a peer");
        field(dialog, "Public keys").fill(Json.LENIENT.text(KemInfo.of(keys)));
        field(dialog, "Fingerprint").fill(SiteKeys.generate(MARKUP).identity().fingerprint());
        button(dialog, "Add peer").click();
        assertThat(dialog).containsText("not the fingerprint of these keys");
        Assertions.assertThat(api.admin("GET", "peers").json().get("items")).hasSize(1);

        field(dialog, "Fingerprint").fill(keys.fingerprint());
        browser.answer("Add peer");
        assertThat(added()).containsText("indirect");
        assertThat(browser.main().locator("svg")).containsText(MARKUP);

        field(browser.ask(added(), "Edit"), "Address").fill(site.url() + "/wrong");
        browser.answer("Save");
        assertThat(added()).containsText("answered 404");
        assertThat(browser.main().locator("svg line.bad")).hasCount(1);
        OverviewJourney.follow(browser, "answered 404", "Sites");
    }

    private void remove() {
        browser.ask(added(), "Remove");
        endingTheLogin("Remove");
        Assertions.assertThat(api.admin("GET", "peers").json().get("items")).hasSize(1);
    }

    private void replaceTheWrappingKey() {
        browser.ask("Replace the wrapping key");
        endingTheLogin("Replace");
    }

    private void endingTheLogin(String submit) {
        String before = wrappingKey();
        button(browser.dialog(), submit).click();
        browser.page.waitForURL(address -> address.contains("/console/login"));
        browser.logIn("admin", site.adminPassword());
        browser.page.waitForURL(address -> !address.contains("/console/login"));
        browser.open("sites.xhtml");
        assertThat(browser.main()).containsText(wrappingKey());
        Assertions.assertThat(wrappingKey()).isNotEqualTo(before);
    }

    /** A rotation that waits for the site names it too. */
    private Locator added() {
        return browser.main().locator("table[aria-label=Peers] tr", new Locator.LocatorOptions().setHasText(MARKUP));
    }

    private String wrappingKey() {
        return api.admin("GET", "wrapping-key").json().get("id").asText();
    }
}
