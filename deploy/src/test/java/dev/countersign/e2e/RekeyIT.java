package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two real proxies replace their own keys while one calls the other. */
class RekeyIT {
    private final Api api = Server.shared().api();
    private final String name = Api.unique("rekey");

    @TempDir
    Path folder;

    @Test
    void noRequestFailsWhileBothKeysAreReplacedThreeTimes() throws Exception {
        String caller = name + "-caller";
        api.admin(
                        "PUT",
                        "policies/" + name,
                        Map.of("mode", "enforce", "schemes", List.of("rfc9421"), "callers", List.of(caller)))
                .ok();
        ExampleApp.join(api, folder.resolve("caller"), Map.of("node", caller));
        ExampleApp.join(api, folder.resolve("service"), Map.of("node", name, "verifies", List.of(name)));
        String verifying = "127.0.0.1:" + Server.freePort();
        String signing = "127.0.0.1:" + Server.freePort();
        List<Process> proxies = new ArrayList<>();
        try (TestUpstream upstream = new TestUpstream()) {
            proxies.add(proxy(
                    "service",
                    "--policy " + name + " --listen " + verifying + " --upstream http://" + upstream.address()));
            awaitReady("service");
            proxies.add(proxy("caller", "--sign " + signing + "=http://" + verifying));
            awaitReady("caller");
            Set<String> keys = new HashSet<>();
            Set<String> servicesKeys = new HashSet<>();

            await().atMost(Duration.ofMinutes(2))
                    .pollInterval(Duration.ofMillis(1))
                    .until(() -> {
                        for (int request = 0; request < 20; request++) {
                            Api.send(HttpRequest.newBuilder(URI.create("http://" + signing + "/")))
                                    .ok();
                        }
                        keys.add(keyOf(caller));
                        servicesKeys.add(keyOf(name));
                        return keys.size() > 3 && servicesKeys.size() > 3;
                    });

            assertThat(upstream.last().headers().getFirst("Countersign-Node")).isEqualTo(caller);
        } finally {
            proxies.forEach(Process::destroyForcibly);
        }
    }

    private Process proxy(String dir, String options) throws IOException {
        return ExampleApp.java(
                folder,
                dir + ".txt",
                Operator.words(
                        "-jar %s proxy --dir %s --interval 500ms --rekey-every 2s " + options,
                        Server.ROOT.resolve("cli/target/countersign.jar"),
                        dir));
    }

    private void awaitReady(String dir) {
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(
                        () -> assertThat(folder.resolve(dir + ".txt")).content().contains("is ready"));
    }

    private String keyOf(String node) {
        return api.admin("GET", "nodes/" + node).ok().json().get("publicKey").asText();
    }
}
