package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.core.policy.SchemeName;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a real verifying proxy answers during an incident, and what the site's status then says. */
class ProxyStatusIT {
    /** What the test upstream answers. */
    private static final int PASSED_ON = 201;

    private final Api api = Server.shared().api();
    private final String service = Api.unique("service");
    private final TestCaller caller = TestCaller.register(api, SchemeName.HMAC_HEADERS);
    private final String address = "127.0.0.1:" + Server.freePort();

    @AutoClose
    private TestUpstream upstream;

    private Process proxy;

    @BeforeEach
    void startProxy(@TempDir Path folder) throws IOException {
        upstream = new TestUpstream();
        caller.setPolicy(Map.of("callers", List.of(caller.name())));
        ExampleApp.join(api, folder.resolve("service"), Map.of("node", service, "verifies", List.of(caller.name())));
        proxy = ExampleApp.java(
                folder,
                "proxy.txt",
                Operator.words(
                        "-jar %s proxy --dir service --interval 500ms --policy %s --listen %s --upstream %s",
                        Server.ROOT.resolve("cli/target/countersign.jar"),
                        caller.name(),
                        address,
                        "http://" + upstream.address()));
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(
                        () -> assertThat(folder.resolve("proxy.txt")).content().contains("is ready"));
        awaitAnswer(PASSED_ON);
    }

    @AfterEach
    void stopProxy() {
        if (proxy != null) {
            proxy.destroyForcibly().onExit().join();
        }
    }

    @Test
    void aCallerThatKeepsARetiredSecretIsSuspected() {
        String keyring = "keyrings/" + caller.name();
        await("the report of the accepted request")
                .atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> assertThat(
                                api.admin("GET", keyring).ok().json().at("/rotation/holders"))
                        .anyMatch(holder ->
                                holder.get("id").asText().equals(caller.name()) && holder.hasNonNull("lastHeard")));

        api.admin("POST", keyring + "/emergency", Map.of("force", true)).ok();
        awaitAnswer(401);

        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> assertThat(
                                Operator.of(Server.shared()).run("status").out())
                        .containsPattern("unknown +retired-secret-suspected .* in the name of " + caller.name()));
    }

    @Test
    void aSuspendedVerifierServesNothingUntilItIsResumed() {
        api.admin("POST", "nodes/" + service + "/suspend", Map.of("reason", "odd traffic"))
                .ok();
        awaitAnswer(503);

        api.admin("POST", "nodes/" + service + "/resume").ok();
        awaitAnswer(PASSED_ON);
    }

    private void awaitAnswer(int status) {
        URI url = URI.create("http://" + address + "/");
        await().atMost(Duration.ofMinutes(1))
                .until(
                        () -> Api.send(caller.signed("GET", url, "", Duration.ZERO))
                                .status(),
                        answer -> answer == status);
    }
}
