package dev.countersign.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.client.NodeClient;
import dev.countersign.client.PrivateFiles;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.json.Json;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.rejection.Rejection;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.service.ServiceActivity;
import dev.countersign.core.service.ServiceCalls;
import dev.countersign.core.verify.Verdict;
import dev.countersign.guard.Decision;
import dev.countersign.guard.Guard;
import dev.countersign.guard.service.ServiceProtection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A joined service's protection, in this process, against the real server. */
class JoinedServiceIT {
    private static final SignedRequest GET =
            SignedRequest.of("GET", "http", "orders.example", "/a?b=1").withSource("192.0.2.7");

    private final Api api = Server.shared().api();
    private final TestCaller caller = TestCaller.register(api, SchemeName.HMAC_HEADERS);
    private final List<ServiceProtection> started = new ArrayList<>();

    @TempDir
    Path folder;

    private NodeClient node;

    @BeforeEach
    void join() {
        caller.setPolicy(Map.of("callers", List.of(caller.name())));
        node = ExampleApp.join(api, folder, Map.of("node", Api.unique("service"), "verifies", List.of(caller.name())));
    }

    @AfterEach
    void stop() {
        started.forEach(ServiceProtection::close);
    }

    private ServiceProtection start(String maxAge) {
        Map<String, String> settings = Map.of(
                "countersign.dir",
                folder.toString(),
                "countersign.heartbeat.interval",
                "500ms",
                "countersign.snapshot.max.age",
                maxAge);
        ServiceProtection service = ServiceProtection.open(settings::get, Set.of(caller.name()), Clock.systemUTC());
        started.add(service);
        return service;
    }

    private Decision check(ServiceProtection service, SignedRequest request) {
        return new Guard(service).check(request, caller.name());
    }

    private String judge(ServiceProtection service, SignedRequest request) {
        return check(service, request).verdict() instanceof Verdict.Failed failed
                ? failed.failure().reason().label()
                : "accepted";
    }

    private String warning() {
        return api.admin("GET", "policies/" + caller.name())
                .json()
                .path("warning")
                .asText();
    }

    /** Points the folder at a port where the test's own service answers nothing of use. */
    private void cutOff(TestUpstream deadEnd) throws IOException {
        Path file = folder.resolve("node.json");
        PrivateFiles.write(
                file,
                Files.readString(file)
                        .replace(api.url().getAuthority(), deadEnd.address())
                        .getBytes(UTF_8));
    }

    @Test
    void itHoldsOnlyTheSecretsThatItNeedsAndItsRejectionsAreFoundWithTheirHints() {
        TestCaller stranger = TestCaller.register(api, SchemeName.HMAC_HEADERS);
        ServiceProtection service = start("5m");
        await().until(() -> service.ready() && Files.exists(folder.resolve("rejection-key.json")));

        assertThat(node.refresh().keyrings()).containsOnlyKeys(caller.name());
        assertThat(judge(service, caller.sign(GET))).isEqualTo("accepted");
        assertThat(judge(service, stranger.sign(GET))).isEqualTo("unknown-node");
        String id = check(service, caller.sign(GET.withTarget("/a")).withTarget(GET.target()))
                .rejectionId();

        JsonNode rejection =
                await().until(() -> api.admin("GET", "rejections/" + id).json(), found -> found.hasNonNull("hint"));
        assertThat(rejection.get("hint").asText()).isEqualTo("query-omitted");
        assertThat(rejection.get("source").asText()).isEqualTo("192.0.2.7");
        assertThat(rejection.get("count").asInt()).isEqualTo(1);
        assertThat(warning()).doesNotContain("running processes");
    }

    @Test
    void itsCallsReachTheServersRecord() {
        ServiceProtection service = start("5m");
        await().until(service::ready);
        SignedRequest request = caller.sign(GET);

        assertThat(judge(service, request)).isEqualTo("accepted");
        assertThat(judge(service, request)).isEqualTo("replay");

        JsonNode calls = await().until(
                        () -> api.admin("GET", "calls?policy=" + caller.name())
                                .json()
                                .get("items"),
                        items -> !items.isEmpty());
        assertThat(calls).hasSize(1);
        assertThat(Stream.of("caller", "route", "keyKind", "allowed", "refused")
                        .map(field -> calls.get(0).get(field).asText()))
                .containsExactly(caller.name(), "/a", "shared-secret", "1", "0");
    }

    @Test
    void requireOwnKeyNeedsNoForceForACurrentServiceAndTakesAwayItsSecrets() {
        ServiceProtection service = start("5m");
        await().until(() -> api.admin("GET", "nodes/" + node.id()).text().contains("healthy"));

        caller.setPolicy(Map.of(
                "callers",
                List.of(caller.name()),
                "schemes",
                List.of("rfc9421", "hmac-headers"),
                "requireOwnKey",
                true));

        await().until(() -> judge(service, caller.sign(GET)).equals("own-key-required"));
        await().until(() -> judge(service, caller.sign(SchemeName.RFC9421, GET)).equals("accepted"));
        assertThat(node.refresh().keyrings()).isEmpty();
        assertThat(warning()).doesNotContain("UNSUPPORTED");
    }

    @Test
    void aCallerWithoutAnAgentConfirmsAVersionThroughTheService() {
        ServiceProtection service = start("5m");
        String keyring = "keyrings/" + caller.name();
        Secret next = SecretEncoding.TEXT.generate();
        api.admin("POST", keyring + "/versions", Map.of("secret", SecretEncoding.TEXT.expose(next)))
                .ok();
        await().until(() ->
                service.ready() && node.keyring(caller.name()).accepted().size() == 2);
        assertThat(api.admin("POST", keyring + "/versions/2/promote", Map.of()).status())
                .isEqualTo(409);

        assertThat(judge(service, RequestSigner.hmacHeaders(caller.name(), next).signed(GET)))
                .isEqualTo("accepted");

        await().atMost(Duration.ofSeconds(30))
                .until(() -> api.admin("POST", keyring + "/versions/2/promote", Map.of())
                                .status()
                        == 200);
    }

    @Test
    void replicasOnLocalNoncesAreFlaggedAndOnTheServersARequestServesOnce() throws IOException {
        ServiceProtection one = start("5m");
        ServiceProtection two = start("5m");
        await().atMost(Duration.ofSeconds(30))
                .until(() -> two.ready() && warning().contains("2 running processes"));

        Operator.of(Server.shared())
                .run("policy set %s --nonces server", caller.name())
                .ok();
        node.refresh();
        SignedRequest request = caller.sign(GET);

        assertThat(warning()).doesNotContain("running processes");
        assertThat(judge(one, request)).isEqualTo("accepted");
        assertThat(judge(two, request)).isEqualTo("replay");
        try (TestUpstream deadEnd = new TestUpstream()) {
            cutOff(deadEnd);
            assertThat(judge(two, caller.sign(GET))).isEqualTo("unavailable");
        }
    }

    @Test
    void withoutTheServerItWorksForTheStatedTimeAndWithoutASnapshotNever() throws IOException {
        try (TestUpstream deadEnd = new TestUpstream()) {
            node.refresh();
            cutOff(deadEnd);
            ServiceProtection patient = start("5m");
            ServiceProtection strict = start("1s");
            await().until(strict::ready);

            assertThat(judge(patient, caller.sign(GET))).isEqualTo("accepted");
            assertThat(judge(strict, caller.sign(GET))).isEqualTo("unavailable");

            Files.delete(folder.resolve("view.json"));
            assertThat(judge(patient, caller.sign(GET))).isEqualTo("unavailable");
        }
    }

    @Test
    void aReportCountsOnceAndOnlyFromANodeThatVerifies(@TempDir Path otherFolder) throws IOException {
        Rejection rejection = new Rejection(
                "00000000000000aa",
                caller.name(),
                null,
                Reason.REPLAY,
                null,
                null,
                false,
                false,
                3,
                Instant.now(),
                Instant.now(),
                null,
                null,
                null);
        ServiceActivity activity = new ServiceActivity(List.of(rejection), List.of(), List.of());
        String site = api.get("/api/v1/node/site").json().get("id").asText();
        NodeCall call = NodeCall.sign(
                node.id(), node.signingKey(), site, ServiceCalls.ACTIVITY, Json.LENIENT.bytes(activity), Instant.now());
        SignedRequest post =
                SignedRequest.of("POST", api.at("/api/v1/node/activity")).withBody(call.bytes());

        RawClient.to(api.url()).send(post).ok();
        RawClient.to(api.url()).send(post).ok();
        NodeClient plain = ExampleApp.join(api, otherFolder, Map.of("node", Api.unique("plain")));

        assertThatThrownBy(() -> plain.call(ServiceCalls.ACTIVITY, activity, ServiceCalls.Receipt.class))
                .hasMessageContaining("verifies no policy");
        assertThat(api.admin("GET", "rejections?policy=" + caller.name())
                        .json()
                        .get("items")
                        .findValuesAsText("count"))
                .containsExactly("3");
    }
}
