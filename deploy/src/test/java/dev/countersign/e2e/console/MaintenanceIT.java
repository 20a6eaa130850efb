package dev.countersign.e2e.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Download;
import dev.countersign.core.secret.MasterKey;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.e2e.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class MaintenanceIT {
    @Test
    void adminRotatesTheMasterKeyTwiceAndDownloadsABackup() throws IOException {
        Server server = Server.shared();
        List<Secret> keys = List.of(Secret.random(), Secret.random());
        Path offer = server.home().resolve("next-master-key");
        try (Browser browser = Browser.loggedIn(server.api(), "admin", server.adminPassword())) {
            browser.open("maintenance.xhtml");
            assertThat(browser.main()).containsText("none offered");

            Files.writeString(offer, "not a key");
            assertThat(browser.main()).containsText("The next master key is wrong");
            OverviewJourney.follow(browser, "The next master key is wrong", "Maintenance");

            for (Secret next : keys) {
                Files.writeString(offer, SecretEncoding.BASE64.expose(next));
                browser.open("maintenance.xhtml");
                browser.ask("Rotate the master key");
                browser.answer("Rotate");
                assertThat(browser.main()).containsText("In use" + new MasterKey(next).id());
                assertThat(browser.main()).containsText("all under this key");
                assertThat(server.home().resolve("master-key")).hasContent(SecretEncoding.BASE64.expose(next));
            }
            assertThat(server.home().resolve("master-key-" + new MasterKey(keys.get(0)).id()))
                    .exists();

            Download backup = browser.page.waitForDownload(
                    () -> Browser.button(browser.main(), "Download a backup").click());
            assertThat(backup.suggestedFilename()).endsWith("Z.backup");
            assertThat(Files.readString(backup.path(), ISO_8859_1)).startsWith("countersign backup 1\n");
        }
    }
}
