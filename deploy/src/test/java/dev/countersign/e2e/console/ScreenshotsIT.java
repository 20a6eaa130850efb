package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.FilePayload;
import com.microsoft.playwright.options.ScreenshotAnimations;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.demo.Demo;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Operator;
import dev.countersign.e2e.Server;
import dev.countersign.ejb.fleet.joinrule.TestIssuer;
import dev.countersign.ejb.peer.KemInfo;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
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
import org.junit.jupiter.api.io.TempDir;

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
    void everyPageAndDialogFits(@TempDir Path temp) throws Exception {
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

            shootWorkloads(browser, server, temp);
            shootImport(browser);

            startDemoFleet(server);
            walk(browser, "full");
            shootSecondSteps(browser);
            shootHalfLinkedPeer(browser);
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

    /** A join rule with a replica and a refusal, and its node while it is suspended. */
    private void shootWorkloads(Browser browser, Server server, Path temp) throws Exception {
        Operator operator = Operator.of(server);
        try (TestIssuer issuer = new TestIssuer(temp)) {
            operator.run(
                            "join-rule gitlab deploy --project acme/shop --issuer %s --issuer-ca %s",
                            issuer.url, temp.resolve("ca.pem"))
                    .ok();
            for (String project : List.of("shop", "other")) {
                Map<String, String> job = Map.of(
                        "project_path",
                        "acme/" + project,
                        "job_id",
                        "302",
                        "jti",
                        project,
                        "sub",
                        "project_path:acme/" + project + ":ref_type:branch:ref:main");
                operator.run(
                        "join --server %s --site-fingerprint %s --rule deploy --token-file %s --dir %s",
                        server.url(),
                        server.api()
                                .admin("GET", "site")
                                .json()
                                .get("fingerprint")
                                .asText(),
                        Files.writeString(temp.resolve("token"), issuer.token(Clock.systemUTC(), job)),
                        temp.resolve(project));
            }
        }
        visit(browser, "workload", "join-rules.xhtml");
        visit(browser, "workload", "join-rule.xhtml?id=deploy");
        visit(browser, "workload", "node.xhtml?id=deploy");
        operator.run("node suspend deploy --reason %s --for 1h", "Odd traffic").ok();
        visit(browser, "suspended", "node.xhtml?id=deploy");
        visit(browser, "suspended", "audit.xhtml");
    }

    private void shootImport(Browser browser) {
        String key = SigningKey.generate().publicKey().hex();
        Map.of("bad", "id,keyring\ncron,missing", "good", "id,public_key\ndeploy," + key + "\ncron,")
                .forEach((state, rows) -> {
                    browser.open("import.xhtml");
                    Browser.field(browser.main(), "CSV file")
                            .setInputFiles(new FilePayload("nodes.csv", "text/csv", rows.getBytes(UTF_8)));
                    assertThat(browser.main()).containsText("Preview of");
                    shootWithDialogs(browser, "import", state + "-import");
                });
    }

    /** What a dialog shows once its first step has been taken or refused. */
    private void shootSecondSteps(Browser browser) {
        shootSecondStep(browser, "nodes.xhtml", "New ticket", Map.of("Node id", "billing-9"), "Run this on");
        shootSecondStep(
                browser, "access.xhtml", "New token", Map.of("Name", "shop", "Scope", "shop-*"), "not shown again");
        shootSecondStep(browser, "keyring.xhtml?id=legacy", "Show secret", Map.of(), "Its encoding is");
        shootSecondStep(
                browser, "policy.xhtml?id=orders", "Edit", Map.of("Callers", "storefront"), "Save these changes");
        shootSecondStep(
                browser,
                "join-rules.xhtml",
                "Kubernetes",
                Map.of("Name", "shop", "Namespace", "shop", "Issuer", "http://x"),
                "https");
    }

    private void shootSecondStep(
            Browser browser, String address, String button, Map<String, String> typed, String shown) {
        browser.open(address);
        Locator dialog = browser.ask(button);
        typed.forEach((label, text) -> Browser.field(dialog, label).fill(text));
        dialog.locator("footer [type=submit]").click();
        assertThat(dialog).containsText(shown);
        shoot(browser, "second--" + address.replaceFirst("\\..*", ""));
    }

    private void shootHalfLinkedPeer(Browser browser) {
        SiteIdentity keys = SiteKeys.generate("west").identity();
        browser.open("sites.xhtml");
        Locator dialog = browser.ask("Add a peer");
        Browser.field(dialog, "Public keys").fill(Json.LENIENT.text(KemInfo.of(keys)));
        Browser.field(dialog, "Fingerprint").fill(keys.fingerprint());
        Browser.field(dialog, "Put it on the allowlist").uncheck();
        browser.answer("Add peer");
        visit(browser, "linking", "sites.xhtml");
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
            visit(browser, state, addresses.get(i));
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
        }
    }

    private void visit(Browser browser, String state, String address) {
        browser.open(address);
        shootWithDialogs(
                browser,
                address.replaceFirst("\\?.*", ""),
                state + "-" + address.replace(".xhtml", "").replaceAll("\\?\\w+=|\\W", "-"));
    }

    /** The open page, and those of its dialogs that no earlier page of its kind has shown. */
    private void shootWithDialogs(Browser browser, String kind, String name) {
        shoot(browser, name);
        for (String dialog : strings(browser.page.locator("[data-dialog]:visible"), "b => b.dataset.dialog")) {
            String shot = name + "--" + dialog;
            if (shot.matches(only) && dialogsSeen.add(kind + dialog)) {
                shootDialog(browser, dialog, shot);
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
