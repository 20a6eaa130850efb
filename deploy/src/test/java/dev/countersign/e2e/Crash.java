package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.core.json.Json;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.Map;

/** Kills a server and starts it again, with a failed start under a wrong master key in between. */
final class Crash {
    private Crash() {}

    static void forgetsNeitherNonceNorRevocation(Server server) {
        Api api = server.api();
        TestCaller caller = TestCaller.register(api, SchemeName.HMAC_HEADERS);
        TestCaller revoked = TestCaller.register(api, SchemeName.RFC9421);
        TestCaller.register(api, SchemeName.RFC9421, Map.of("mode", "off"));
        HttpRequest punctual = caller.signed();
        HttpRequest atTheFutureEdge = caller.signed("GET", caller.whoami(""), "", Duration.ofSeconds(295));
        Api.send(punctual).ok();
        Api.send(atTheFutureEdge).ok();
        api.admin("POST", "nodes/" + revoked.name() + "/revoke").ok();
        server.kill();

        server.set("MASTER_KEY", SecretEncoding.BASE64.expose(Secret.random())).launch();
        assertThat(server.awaitExit()).isEqualTo(1);
        assertThat(server.output().lines()).hasSize(2).last().asString().contains("The master key is wrong");

        server.set("MASTER_KEY", "").set("LOG_FORMAT", "json").start();
        caller.assertRefused(Api.send(punctual), Reason.REPLAY);
        caller.assertRefused(Api.send(atTheFutureEdge), Reason.REPLAY);
        revoked.assertRefused(Api.send(revoked.signed()), Reason.REVOKED);
        Api.send(caller.signed()).ok();
        assertThat(server.output()).contains("NOT ENFORCING");
        logsJson(server, caller.name());
    }

    /** This start is also the one with the other log format. */
    private static void logsJson(Server server, String node) {
        server.api()
                .admin("POST", "nodes/" + node + "/suspend", Map.of("reason", "a \"quoted\" reason"))
                .ok();
        await().untilAsserted(() -> assertThat(
                        server.output().lines().map(line -> Json.LENIENT.read(line, JsonNode.class)))
                .anyMatch(line -> line.at("/audit/detail").asText().equals("a \"quoted\" reason")));
    }
}
