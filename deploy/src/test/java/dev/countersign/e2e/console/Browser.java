package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;

import com.microsoft.playwright.BrowserContext;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import dev.countersign.core.Prerequisites;
import dev.countersign.e2e.Api;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.Assertions;

/**
 * One person at the console, in the installed Chromium, at 1024 px. Closing it fails the test if a page had a script
 * error, broke its content security policy, or asked another host for anything.
 */
public final class Browser implements AutoCloseable {
    private static final double PATIENCE_MILLIS = 30_000;

    private static com.microsoft.playwright.Browser chromium;

    final Page page;

    private final URI url;
    private final BrowserContext context;
    private final List<String> complaints = new ArrayList<>();

    /** At the login form of the server whose context root is {@code api.url()}. */
    Browser(Api api) {
        url = api.url();
        context = chromium()
                .newContext(new com.microsoft.playwright.Browser.NewContextOptions().setViewportSize(1024, 768));
        context.setDefaultTimeout(PATIENCE_MILLIS);
        page = context.newPage();
        page.onPageError(complaints::add);
        page.onConsoleMessage(message -> {
            if (message.type().equals("error")) {
                complaints.add(message.text() + " at " + message.location());
            }
        });
        page.onRequest(request -> {
            if (!request.url().startsWith(url + "/")) {
                complaints.add("Asked for " + request.url());
            }
        });
        open("");
    }

    public static Browser loggedIn(Api api, String name, String password) {
        Browser browser = new Browser(api);
        browser.logIn(name, password);
        browser.awaitPage("Overview");
        return browser;
    }

    void logIn(String name, String password) {
        page.getByLabel("Name").fill(name);
        page.getByLabel("Password").fill(password);
        page.getByLabel("Password").press("Enter");
    }

    /** Goes to an address below {@code /console/}, and gives its status. */
    int open(String address) {
        return page.navigate(url + "/console/" + address).status();
    }

    void awaitPage(String title) {
        assertThat(page.locator("h1")).hasText(title);
        page.waitForLoadState();
    }

    Locator main() {
        return page.locator("main");
    }

    Locator row(String text) {
        return page.locator("main tbody tr", new Page.LocatorOptions().setHasText(text));
    }

    Locator dialog() {
        return page.locator("#dialog form");
    }

    static Locator button(Locator within, String name) {
        return within.getByRole(
                AriaRole.BUTTON, new Locator.GetByRoleOptions().setName(name).setExact(true));
    }

    static Locator field(Locator within, String label) {
        return within.getByLabel(label, new Locator.GetByLabelOptions().setExact(true));
    }

    /** Presses a button of the page, and gives the dialog that it opens. */
    Locator ask(String button) {
        return ask(main(), button);
    }

    Locator ask(Locator within, String button) {
        button(within, button).click();
        assertThat(dialog()).isVisible();
        return dialog();
    }

    /** Presses a button of the dialog, which must then close. */
    void answer(String button) {
        button(dialog(), button).click();
        assertThat(page.locator("#dialog")).isHidden();
        assertThat(dialog()).hasCount(0);
    }

    /** Chromium reports each 4xx as an error. This takes back those that a test has caused on purpose. */
    void expectStatus(int status) {
        expect("status of " + status);
    }

    /** Runs the steps while the page's own requests fail as they would without a network. */
    void cutOff(Runnable steps) {
        page.route("**/console/**", route -> route.abort());
        steps.run();
        expect("ERR_FAILED");
        page.unrouteAll();
    }

    /** Makes the server forget this browser's pages, as a restart does. The login stays. */
    void loseViews() {
        context.clearCookies(new BrowserContext.ClearCookiesOptions().setName("countersign-views"));
    }

    void loseLogin() {
        context.clearCookies();
    }

    /** Waits until the page has seen its new width. */
    void resize(int width, int height) {
        page.setViewportSize(width, height);
        page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))");
    }

    /** The start of the markup of each box that is wider than its room: the page, a table, a card or the open dialog. */
    List<?> overflowing() {
        return (List<?>) page.evaluate("""
                [document.documentElement, ...document.querySelectorAll('.ui-datatable-tablewrapper, .scrolling, .card, #dialog .content')]
                    .filter(box => box.scrollWidth > box.clientWidth).map(box => box.outerHTML.slice(0, 120))""");
    }

    private void expect(String text) {
        page.waitForCondition(() -> complaints.removeIf(complaint -> complaint.contains(text)));
    }

    @Override
    public void close() {
        context.close();
        Assertions.assertThat(complaints).as("what the browser complained of").isEmpty();
    }

    private static synchronized com.microsoft.playwright.Browser chromium() {
        if (chromium == null) {
            BrowserType.LaunchOptions options = new BrowserType.LaunchOptions()
                    .setExecutablePath(Prerequisites.program("chromium"))
                    .setArgs(List.of("--disable-gpu", "--disable-quic"));
            Playwright playwright = Playwright.create(new Playwright.CreateOptions()
                    .setEnv(Map.of(
                            "PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD",
                            "1",
                            "PLAYWRIGHT_NODEJS_PATH",
                            Prerequisites.program("node").toString())));
            Runtime.getRuntime().addShutdownHook(new Thread(playwright::close));
            PlaywrightAssertions.setDefaultAssertionTimeout(PATIENCE_MILLIS);
            chromium = playwright.chromium().launch(options);
        }
        return chromium;
    }
}
