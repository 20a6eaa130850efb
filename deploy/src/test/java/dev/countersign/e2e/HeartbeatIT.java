package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.client.Heartbeats;
import dev.countersign.client.Joiner;
import dev.countersign.client.NodeClient;
import dev.countersign.client.NodeSigner;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.Product;
import dev.countersign.core.TestClock;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.Heartbeat;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.replay.TestJournal;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.verify.Verdict;
import dev.countersign.core.verify.Verifier;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HeartbeatIT {
    private static final Duration INTERVAL = Duration.ofMillis(200);

    private final Api api = Server.shared().api();
    private final String keyring = keyring();

    @TempDir
    Path folders;

    @Test
    void theNodeViewShowsWhatHeartbeatsReportAndTheTimerNoticesWhenTheyStop() {
        String id = join(Map.of("keyrings", List.of(keyring))).id();
        NodeClient node =
                NodeClient.open(folders.resolve(id), Clock.offset(Clock.systemUTC(), Duration.ofSeconds(100)));
        assertThat(heartbeat(id).isMissingNode()).isTrue();

        try (Heartbeats unused = node.startHeartbeats(INTERVAL)) {
            api.admin("POST", "keyrings/" + keyring + "/versions", "{}").ok();
            await().untilAsserted(() -> assertThat(heartbeat(id).path("secretVersions"))
                    .hasToString("[{\"keyring\":\"" + keyring + "\",\"accepts\":[1,2],\"signsWith\":1}]"));
            assertThat(heartbeat(id).path("health").asText()).isEqualTo("healthy");
            assertThat(heartbeat(id).path("clockOffsetMillis").asLong()).isBetween(90_000L, 100_001L);
            assertThat(heartbeat(id).path("duplicates")).isEmpty();
            assertThat(heartbeat(id).path("version").asText()).isEqualTo(Product.VERSION);
            Visitor admin = new Visitor(api);
            admin.logIn("admin", Server.shared().adminPassword());
            assertThat(admin.get("/console/nodes.xhtml?q=" + id).ok().text())
                    .contains("Version " + Product.VERSION, "version " + Product.VERSION);
        }
        await().atMost(Duration.ofSeconds(30))
                .until(() -> heartbeat(id).path("health").asText().equals("unreachable"));
    }

    @Test
    void aNodeGetsOnlyTheKeyringsThatItHoldsAndNothingOnceRevoked() throws IOException {
        String other = keyring();
        NodeClient node = join(Map.of("keyrings", List.of(keyring)));
        join(Map.of("keyrings", List.of(other)));
        assertThat(node.refresh().keyrings()).containsOnlyKeys(keyring);

        api.admin("POST", "nodes/" + node.id() + "/revoke").ok();

        assertThat(node.refresh().standing()).isEqualTo(Standing.REVOKED);
        assertThat(Files.readString(folders.resolve(node.id()).resolve("view.json")))
                .doesNotContain(keyring);
        assertThatThrownBy(() -> node.keyring(keyring)).hasMessageContaining("is revoked");
    }

    @Test
    void aVerifyingNodeJudgesItsCallersFromItsFolderAndFollowsARevocation() {
        String policy = Api.unique("policy");
        NodeClient caller = join(Map.of("keyrings", List.of(keyring)));
        api.admin(
                        "PUT",
                        "policies/" + policy,
                        Map.of("mode", "enforce", "schemes", List.of("rfc9421"), "callers", List.of(caller.id())))
                .ok();
        NodeClient service = join(Map.of("verifies", List.of(policy)));
        TestClock clock = new TestClock(Instant.now());
        Verifier verifier = new Verifier(clock, TestJournal.readyStore(clock));
        Function<NodeSigner, Verdict> judge = signer -> verifier.verify(
                signer.current().withClock(clock).signed(SignedRequest.of("GET", "http", "service", "/")),
                policy,
                service.state().trust());

        assertThat(judge.apply(caller.signer(SchemeName.RFC9421))).isInstanceOf(Verdict.Accepted.class);
        Instant confirmed = service.state().confirmedAt();
        assertThat(service.refresh().confirmedAt()).isAfter(confirmed);

        api.admin("POST", "nodes/" + caller.id() + "/revoke").ok();
        service.refresh();
        assertThat(((Verdict.Failed) judge.apply(caller.ownKeySigner()))
                        .failure()
                        .reason())
                .isEqualTo(Reason.REVOKED);
    }

    @Test
    void twoMachinesWithOneIdAreFlagged() throws IOException {
        NodeClient node = join(Map.of());
        Path clone = Files.createDirectory(folders.resolve("clone"));
        Files.copy(folders.resolve(node.id()).resolve("node.json"), clone.resolve("node.json"));

        try (Heartbeats unused = node.startHeartbeats(INTERVAL);
                Heartbeats unusedClone = NodeClient.open(clone).startHeartbeats(INTERVAL)) {
            await().untilAsserted(() ->
                    assertThat(heartbeat(node.id()).path("duplicates")).hasSize(2));
        }
        await().untilAsserted(
                        () -> assertThat(Server.shared().output()).contains(node.id() + "' is running more than once"));
    }

    @Test
    void aHeartbeatServesOnceAndOnlyUnderTheNodesOwnKey() {
        NodeClient node = join(Map.of());
        String site = api.admin("GET", "site").ok().json().path("id").asText();
        byte[] payload = Json.LENIENT.bytes(
                new Heartbeat("", 0, new HeartbeatReport(UUID.randomUUID(), 1, Instant.now(), INTERVAL, Map.of())));
        Function<SigningKey, HttpRequest> signed =
                key -> HttpRequest.newBuilder(api.at("/" + NodeCall.PATH + Heartbeat.PURPOSE))
                        .POST(HttpRequest.BodyPublishers.ofByteArray(
                                NodeCall.sign(node.id(), key, site, Heartbeat.PURPOSE, payload, Instant.now())
                                        .bytes()))
                        .build();
        HttpRequest genuine = signed.apply(node.signingKey());

        assertThat(Api.send(signed.apply(SigningKey.generate())).status()).isEqualTo(401);
        Answer first = Api.send(genuine).ok();
        assertThat(first.header("Content-Type")).isEqualTo("application/pkcs7-mime");
        assertThat(first.text()).doesNotContain("admitted");
        assertThat(Api.send(genuine).text()).contains("already received");
    }

    @Test
    void theInstanceSendsItsOwnHeartbeat() {
        Supplier<String> lastSeen = () ->
                api.admin("GET", "site").ok().json().at("/instances/0/lastSeen").asText();
        await().until(() -> !lastSeen.get().isEmpty());
        String first = lastSeen.get();

        await().atMost(Duration.ofSeconds(30)).until(() -> !lastSeen.get().equals(first));
    }

    private String keyring() {
        String name = Api.unique("keyring");
        api.admin("PUT", "keyrings/" + name, "{}").ok();
        return name;
    }

    private NodeClient join(Map<String, Object> terms) {
        String id = Api.unique("node");
        Map<String, Object> body = new HashMap<>(terms);
        body.put("node", id);
        String ticket =
                api.admin("POST", "tickets", body).ok().json().path("ticket").asText();
        return new Joiner(ServerAddress.of(api.url().toString()), folders.resolve(id)).byTicket(ticket);
    }

    private JsonNode heartbeat(String id) {
        return api.admin("GET", "nodes/" + id).ok().json().path("heartbeat");
    }
}
