package dev.countersign.e2e.hardening;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.e2e.Answer;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.RawHttp;
import dev.countersign.e2e.Server;
import dev.countersign.e2e.TestCaller;
import dev.countersign.ejb.peer.PeerSpec;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The limits that take a server to show, each at its value and one beyond, in the heap of {@link Server#JAVA_OPTIONS}. */
class LimitsIT {
    final Api api = Server.shared().api();
    final String name = Api.unique("limit");

    @Test
    void headOfARequest() {
        // The request line, the Host line and the empty line count too.
        int rest =
                ("GET /api/v1/ready HTTP/1.1\r\nHost: " + api.url().getAuthority() + "\r\nX-Filler: \r\n\r\n").length();
        assertLimit(64 << 10, 200, 400, size -> ready(List.of("X-Filler: " + "a".repeat(size - rest))));
    }

    @Test
    void headerLines() {
        assertLimit(100, 200, 400, lines -> ready(Collections.nCopies(lines - 1, "X-Filler: a")));
    }

    @Test
    void defaultBodyOfAVerifiedRequest() {
        TestCaller caller = TestCaller.register(api, SchemeName.RFC9421);
        assertLimit(1 << 20, 200, 413, size -> post(caller, size));
    }

    @Test
    void bodiesOfANodesCalls() {
        for (String call : List.of("join", "join-cluster", "rekey", "announce-key")) {
            assertLimit(32 << 10, 400, 413, size -> zeros(api, "/api/v1/node/" + call, size));
        }
        for (String call : List.of("heartbeat", "rejection-key", "activity", "nonces")) {
            assertLimit(1 << 20, 400, 413, size -> zeros(api, "/api/v1/node/" + call, size));
        }
    }

    @Test
    void identifiersAndSecrets() {
        assertLimit(128, 200, 400, length -> api.admin("PUT", "nodes/" + padded(length)));
        assertLimit(64, 200, 400, length -> api.admin("PUT", "keyrings/" + padded(length)));
        assertLimit(
                64,
                200,
                400,
                length -> api.admin(
                        "PUT", "policies/" + padded(length), Map.of("mode", "enforce", "schemes", List.of("rfc9421"))));
        assertLimit(64, 200, 400, length -> api.admin("PUT", "nodes/" + name, Map.of("role", padded(length))));
        assertLimit(
                1024,
                200,
                400,
                length -> api.admin("PUT", "keyrings/" + name + length, Map.of("secret", padded(length))));
        assertLimit(256, 200, 400, length -> api.admin("POST", "logins/check", Map.of("user", padded(length))));
    }

    @Test
    void pagesAndLifetimes() {
        assertLimit(1000, 200, 400, items -> api.admin("GET", "nodes?limit=" + items));
        assertLimit(
                30 * 86_400,
                200,
                400,
                seconds -> api.admin("POST", "tickets", Map.of("node", name, "lifetime", seconds + "s")));
        assertLimit(
                730 * 86_400,
                200,
                400,
                seconds -> api.admin(
                        "POST",
                        "tokens",
                        Map.of("name", name + seconds, "role", "viewer", "expiresIn", seconds + "s")));
    }

    @Test
    void settingsOfAPolicy() {
        assertLimit(8192, 200, 400, size -> policy("bodyLimit", size + "MiB"));
        assertLimit(86_400, 200, 400, seconds -> policy("upstreamTimeout", seconds + "s"));
        assertLimit(3600, 200, 400, seconds -> policy("window", seconds + "s"));
    }

    @Test
    void bytesOfAnImport() {
        String file = IntStream.range(0, 9000)
                .mapToObj(row -> row + "," + "x".repeat(1000))
                .collect(Collectors.joining("\n", "id,note\n", ""));
        assertLimit(8 << 20, 200, 413, size -> api.admin("POST", "import/nodes/preview", file.substring(0, size)));
    }

    @Test
    void rowsOfAnImport() {
        assertLimit(50_000, 200, 413, rows -> api.admin("POST", "import/nodes/preview", nodes(rows)));
    }

    @Test
    void lineOfAnImport() {
        assertLimit(
                65_536,
                200,
                400,
                length -> api.admin("POST", "import/nodes/preview", "id\na" + ",".repeat(length - 1)));
    }

    @Test
    void linesAboveTheColumnNamesOfAnImport() {
        assertLimit(
                49, 200, 400, lines -> api.admin("POST", "import/nodes/preview", "Title\n".repeat(lines) + nodes(1)));
    }

    @Test
    @Tag("long")
    void theLargestBodyGossipMessageAndImportFitInTheHeap() {
        try (Server server = new Server("largest").start()) {
            Api own = server.api();
            TestCaller caller =
                    TestCaller.register(own, SchemeName.RFC9421, Map.of("bodyLimit", Policy.MAX_BODY_LIMIT));
            assertLimit(
                    Policy.MAX_BODY_LIMIT,
                    200,
                    413,
                    size -> size > Policy.MAX_BODY_LIMIT
                            ? RawHttp.send(
                                    own.url(),
                                    "POST " + caller.whoami("").getPath(),
                                    List.of("Content-Length: " + size),
                                    new byte[0])
                            : post(caller, size));

            own.admin(
                            "PUT",
                            "peers/east",
                            PeerSpec.of(null, SiteKeys.generate("east").identity()))
                    .ok();
            own.admin("PUT", "allowlist/east").ok();
            assertLimit(64 << 20, 401, 413, size -> zeros(own, "/api/gossip/sync", size));

            HttpRequest all = HttpRequest.newBuilder(own.at("/api/v1/admin/import/nodes"))
                    .header("Authorization", "Bearer " + own.token())
                    .timeout(Duration.ofMinutes(6))
                    .POST(HttpRequest.BodyPublishers.ofString(nodes(50_000)))
                    .build();
            assertThat(Api.send(all).ok().json().get("created").asInt()).isEqualTo(50_000);
            assertThat(server.output()).doesNotContain("OutOfMemoryError");
        }
    }

    private static void assertLimit(int limit, int at, int beyond, IntFunction<Answer> ask) {
        Answer within = ask.apply(limit);
        assertThat(within.status()).as("at %d: %.300s", limit, within.text()).isEqualTo(at);
        assertThat(ask.apply(limit + 1).status()).as("beyond %d", limit).isEqualTo(beyond);
    }

    private Answer ready(List<String> headers) {
        return RawHttp.send(api.url(), "GET /api/v1/ready", headers, new byte[0]);
    }

    private Answer policy(String field, Object value) {
        return api.admin(
                "PUT", "policies/" + name, Map.of("mode", "enforce", "schemes", List.of("rfc9421"), field, value));
    }

    private static Answer post(TestCaller caller, int size) {
        return Api.send(caller.signed("POST", caller.whoami(""), "x".repeat(size), Duration.ZERO));
    }

    private static Answer zeros(Api api, String path, int size) {
        return Api.send(
                HttpRequest.newBuilder(api.at(path)).POST(HttpRequest.BodyPublishers.ofByteArray(new byte[size])));
    }

    private static String nodes(int rows) {
        return IntStream.range(0, rows).mapToObj(row -> "node-" + row).collect(Collectors.joining("\n", "id\n", ""));
    }

    private String padded(int length) {
        return name + "x".repeat(length - name.length());
    }
}
