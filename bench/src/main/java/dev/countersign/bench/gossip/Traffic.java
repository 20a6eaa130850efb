package dev.countersign.bench.gossip;

import dev.countersign.client.Heartbeats;
import dev.countersign.client.Joiner;
import dev.countersign.client.NodeClient;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.e2e.Api;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Nodes that hold one keyring, have joined at all sites, send a heartbeat each second, and call every site in turn. */
final class Traffic implements AutoCloseable {
    static final String POLICY = "orders";

    private final List<Api> sites;
    private final List<NodeClient> nodes = new ArrayList<>();
    private final List<Heartbeats> heartbeats = new ArrayList<>();
    private final ScheduledExecutorService caller = Executors.newSingleThreadScheduledExecutor();
    private final AtomicInteger sent = new AtomicInteger();
    private final AtomicInteger failed = new AtomicInteger();

    Traffic(Mesh mesh, Path folder, int size) {
        sites = mesh.sites();
        mesh.first().admin("PUT", "keyrings/" + POLICY).ok();
        mesh.first()
                .admin("PUT", "policies/" + POLICY, Map.of("mode", "enforce", "schemes", List.of("rfc9421")))
                .ok();
        mesh.settle();
        for (int i = 0; i < size; i++) {
            Api home = sites.get(i % sites.size());
            String ticket = home.admin("POST", "tickets", Map.of("node", "node-" + i, "keyrings", List.of(POLICY)))
                    .ok()
                    .json()
                    .get("ticket")
                    .asText();
            nodes.add(new Joiner(new ServerAddress(home.url(), null), folder.resolve("node-" + i)).byTicket(ticket));
        }
        mesh.settle();
        nodes.forEach(node -> heartbeats.add(node.startHeartbeats(Duration.ofSeconds(1))));
        Future<?> unused = caller.scheduleWithFixedDelay(this::call, 0, 10, TimeUnit.MILLISECONDS);
    }

    /** It joined at the first site. */
    NodeClient firstNode() {
        return nodes.get(0);
    }

    int sent() {
        return sent.get();
    }

    int failed() {
        return failed.get();
    }

    @Override
    public void close() {
        caller.shutdownNow();
        heartbeats.forEach(Heartbeats::close);
    }

    private void call() {
        int turn = sent.getAndIncrement();
        try {
            HttpRequest request = HttpRequest.newBuilder(
                            sites.get(turn % sites.size()).at("/api/v1/whoami/" + POLICY))
                    .timeout(Duration.ofSeconds(30))
                    .build();
            Api.send(nodes.get(turn % nodes.size()).signer(SchemeName.RFC9421).sign(request))
                    .ok();
        } catch (RuntimeException | AssertionError e) {
            failed.incrementAndGet();
        }
    }
}
