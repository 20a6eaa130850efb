package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The promise: secrets rotate and no request fails. */
class RotationIT {
    private static final String KEYRING = "keyrings/" + Fleet.NAME;
    private static final int SLEEPER = 7;

    private Api api;
    private Fleet fleet;

    @Test
    void twentyNodesGoThroughFiveRotationsWithoutOneFailedRequest(@TempDir Path folder) {
        try (Server server = new Server("rotation").start();
                Fleet nodes = new Fleet(server.api(), folder, 20)) {
            api = server.api();
            fleet = nodes;
            waiting().until(() -> fleet.hasUsed(1));

            finish(rotate());
            finish(rotate());
            rotateWhileOneNodeIsSilent();
            rotateAcrossACrash(server);
            finish(rotate());

            System.out.println("After five rotations: " + fleet.tally());
            assertThat(keyring().get("primaryVersion").asInt()).isEqualTo(6);
            assertThat(fleet.failures()).isEmpty();

            promotingWithoutWaitingFailsRequests();
        }
    }

    private void rotateWhileOneNodeIsSilent() {
        fleet.silence(SLEEPER);
        int version = rotate();
        String blocked =
                "Version " + version + " waits to be promoted: node-7 has not confirmed version " + version + ".";
        waiting()
                .during(Duration.ofSeconds(2))
                .until(() -> keyring().at("/rotation/summary").asText(), blocked::equals);
        fleet.resume(SLEEPER);
        finish(version);
    }

    private void rotateAcrossACrash(Server server) {
        int version = rotate();
        awaitPrimary(version);
        fleet.withoutServer(() -> Crash.forgetsNeitherNonceNorRevocation(server));
        finish(version);
    }

    /** The control: this fleet does notice a step that comes too early. */
    private void promotingWithoutWaitingFailsRequests() {
        fleet.silence(SLEEPER);
        api.admin("POST", KEYRING + "/versions/" + rotate() + "/promote", Map.of("force", true))
                .ok();
        await().atMost(Duration.ofMinutes(1))
                .until(() ->
                        fleet.failures().stream().anyMatch(failure -> failure.endsWith("to node-7: bad-signature")));
    }

    private int rotate() {
        return api.admin("POST", KEYRING + "/rotate").ok().json().get("version").asInt();
    }

    private void awaitPrimary(int version) {
        waiting().until(() -> keyring().get("primaryVersion").asInt() == version);
    }

    private void finish(int version) {
        awaitPrimary(version);
        waiting().until(() -> keyring().at("/rotation/next").asText().equals("none") && fleet.hasUsed(version));
        for (JsonNode one : keyring().get("versions")) {
            if (one.get("version").asInt() == version) {
                Duration staged = Duration.between(
                        Instant.parse(one.get("created").asText()),
                        Instant.parse(one.get("since").asText()));
                System.out.println("Version " + version + " was primary after " + staged.toMillis() + " ms");
            }
        }
    }

    private JsonNode keyring() {
        return api.admin("GET", KEYRING).ok().json();
    }

    private ConditionFactory waiting() {
        return await().atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofMillis(250))
                .failFast(() -> assertThat(fleet.failures()).isEmpty());
    }
}
