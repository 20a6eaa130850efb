package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.ScreenshotAnimations;
import dev.countersign.demo.Demo;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Server;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * Writes screenshots of each page and dialog that links and buttons lead to, wide and narrow, into the folder that
 * {@code -Dscreenshots} names. {@code -Dscreenshots.only} is a regular expression that picks some by file name.
 */
@EnabledIfSystemProperty(named = "screenshots", matches = ".+")
@Timeout(value = 20, unit = TimeUnit.MINUTES)
class ScreenshotsIT {
    private final Path folder = Server.ROOT.resolve(System.getProperty("screenshots", ""));
    private final String only = ".*(" + System.getProperty("screenshots.only", "") + ").*";
    private final Set<String> dialogsSeen = new HashSet<>();
    private final List<String> overflowing = new ArrayList<>();

    @Test
    void everyPageAndDialogFits() {
        try (Server server = new Server("screenshots").start();
                Browser browser = new Browser(server.api())) {
            shoot(browser, "empty-login");
            browser.logIn("admin", server.adminPassword());
            browser.awaitPage("Overview");
            walk(browser, "empty");

            Api api = server.api();
            api.admin("PUT", "policies/files", Map.of("mode", "enforce", "schemes", List.of("rfc9421")))
                    .ok();
            browser.open("");
            shoot(browser, "new-index");
            browser.open("policy.xhtml?id=files");
            shoot(browser, "new-policy");
            api.admin("DELETE", "policies/files").ok();

            startDemoFleet(server);
            walk(browser, "full");
            browser.open("nodes.xhtml");
            browser.cutOff(() -> {
                assertThat(browser.page.locator("#trouble")).isVisible();
                shoot(browser, "failing-nodes");
            });
            browser.open("node.xhtml?id=gone");
            browser.expectStatus(404);
            shoot(browser, "failing-node");
        }
        assertThat(overflowing).as("what scrolls sideways").isEmpty();
    }

    /** The demo's clients make mistakes on purpose, so its pages show failures too. */
    private static void startDemoFleet(Server server) {
        Thread demo = new Thread(new FutureTask<>(() -> {
            Demo.main(new String[] {
                String.valueOf(server.pid()),
                server.home().toString(),
                server.url().toString()
            });
            return null;
        }));
        demo.setDaemon(true);
        demo.start();
        await().atMost(Duration.ofMinutes(3))
                .until(() -> server.api().admin("GET", "calls").text().contains("DELETE"));
    }

    /** Of the pages about one thing, it visits the first three of each kind. */
    private void walk(Browser browser, String state) {
        List<String> addresses = new ArrayList<>(List.of("index.xhtml"));
        for (int i = 0; i < addresses.size(); i++) {
            browser.open(addresses.get(i));
            String name = state + "-" + addresses.get(i).replace(".xhtml", "").replaceAll("\\?\\w+=|\\W", "-");
            for (String link : strings(browser.page.locator("a[href]"), "a => a.getAttribute('href')")) {
                String kind = link.replaceFirst("=.*", "=");
                if (link.matches("[\\w-]+\\.xhtml(\\?(id|name)=[^&#]*)?")
                        && !addresses.contains(link)
                        && addresses.stream()
                                        .filter(known -> known.startsWith(kind))
                                        .count()
                                < 3) {
                    addresses.add(link);
                }
            }
            shoot(browser, name);
            for (String dialog : strings(browser.page.locator("[data-dialog]:visible"), "b => b.dataset.dialog")) {
                String shot = name + "--" + dialog;
                if (shot.matches(only) && dialogsSeen.add(addresses.get(i).replaceFirst("\\?.*", "") + dialog)) {
                    shootDialog(browser, dialog, shot);
                }
            }
        }
    }

    /** As it opens, and after its action has failed. The action never reaches the server. */
    private void shootDialog(Browser browser, String dialog, String name) {
        browser.page.locator("[data-dialog=" + dialog + "]").first().dispatchEvent("click");
        assertThat(browser.dialog()).isVisible();
        browser.dialog().locator("details").evaluateAll("all => all.forEach(more => more.open = true)");
        shoot(browser, name);
        Locator submit = browser.dialog().locator("footer [type=submit]");
        if (submit.count() > 0 && (name + "-failing").matches(only)) {
            browser.cutOff(() -> {
                submit.click();
                assertThat(browser.dialog().locator("[data-trouble]")).isVisible();
            });
            shoot(browser, name + "-failing");
        }
        browser.page.keyboard().press("Escape");
        assertThat(browser.dialog()).hasCount(0);
    }

    private void shoot(Browser browser, String name) {
        for (int width : name.matches(only) ? List.of(390, 1280) : List.<Integer>of()) {
            String file = name + (width == 390 ? "-narrow" : "-wide") + ".png";
            browser.resize(width, 800);
            browser.page.screenshot(new Page.ScreenshotOptions()
                    .setPath(folder.resolve(file))
                    .setAnimations(ScreenshotAnimations.DISABLED)
                    .setFullPage(!name.contains("--")));
            browser.overflowing().forEach(box -> overflowing.add(file + ": " + box));
        }
    }

    private static List<String> strings(Locator elements, String function) {
        return ((List<?>) elements.evaluateAll("all => all.map(" + function + ")"))
                .stream().map(String::valueOf).distinct().toList();
    }
}
