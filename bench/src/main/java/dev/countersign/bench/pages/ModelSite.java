package dev.countersign.bench.pages;

import static org.awaitility.Awaitility.await;

import dev.countersign.bench.Run;
import dev.countersign.client.Joiner;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.secret.Secret;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Server;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** A site with one row of each kind, written by a real server: an agent, which blocks a rotation, and a rejection. */
final class ModelSite {
    static final String NODE = "model";

    private ModelSite() {}

    /** Gives its home folder. */
    static Path make(Run run) throws IOException {
        Server server = run.closing(new Server("bench-pages-model")).start();
        Api api = server.api();
        api.admin("PUT", "keyrings/fleet", Map.of()).ok();
        api.admin("PUT", "policies/orders", Map.of("mode", "enforce", "schemes", List.of("rfc9421")))
                .ok();
        api.admin("PUT", "policies/reports", Map.of("mode", "soft", "schemes", List.of("rfc9421")))
                .ok();
        String ticket = api.admin("POST", "tickets", Map.of("node", NODE, "keyrings", List.of("fleet")))
                .ok()
                .json()
                .get("ticket")
                .asText();
        new Joiner(new ServerAddress(api.url(), null), run.folder("node").resolve(NODE))
                .byTicket(ticket)
                .heartbeats(Duration.ofSeconds(10), state -> {})
                .beat();
        api.admin("POST", "keyrings/fleet/versions").ok();

        URI orders = api.at("/api/v1/whoami/orders/items?page=2");
        HttpRequest.Builder forged = HttpRequest.newBuilder(orders);
        RequestSigner.rfc9421(NODE, Secret.random())
                .sign("GET", orders, new byte[0])
                .headers()
                .forEach(forged::header);
        String rejection = Api.send(forged).header("Countersign-Rejection");
        await().atMost(Duration.ofMinutes(1))
                .until(() -> api.admin("GET", "rejections/" + rejection).status() == 200
                        && api.admin("GET", "nodes/" + NODE).json().has("heartbeat"));
        server.stop();
        return server.home();
    }
}
