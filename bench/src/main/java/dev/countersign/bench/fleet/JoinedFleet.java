package dev.countersign.bench.fleet;

import dev.countersign.client.HeartbeatListener;
import dev.countersign.client.Heartbeats;
import dev.countersign.client.Joiner;
import dev.countersign.client.NodeClient;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.e2e.Answer;
import dev.countersign.e2e.Api;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** Real clients of one keyring, each with its own folder, connection and heartbeats, that take turns to call the server. */
final class JoinedFleet implements AutoCloseable {
    static final String NAME = "fleet";

    private final Api api;
    private final List<NodeClient> nodes;
    private final Queue<Heartbeats> heartbeats = new ConcurrentLinkedQueue<>();
    private final Queue<String> failures = new ConcurrentLinkedQueue<>();
    private final AtomicInteger calls = new AtomicInteger();
    private final ScheduledExecutorService timer = Executors.newScheduledThreadPool(2);

    JoinedFleet(Api api, Path folder, int size) {
        this.api = api;
        api.admin("PUT", "keyrings/" + NAME, Map.of("quietPeriod", "5s")).ok();
        api.admin("PUT", "policies/" + NAME, Map.of("mode", "enforce", "schemes", List.of("rfc9421", "hmac-headers")))
                .ok();
        nodes = IntStream.range(0, size)
                .parallel()
                .mapToObj(i -> join("node-" + i, folder))
                .toList();
    }

    private NodeClient join(String id, Path folder) {
        Answer ticket = api.admin("POST", "tickets", Map.of("node", id, "keyrings", List.of(NAME)))
                .ok();
        return new Joiner(new ServerAddress(api.url(), null), folder.resolve(id))
                .byTicket(ticket.json().get("ticket").asText());
    }

    /** Spreads the first heartbeats over one interval, as in a fleet that did not boot at once. */
    void startHeartbeats(Duration interval) {
        HeartbeatListener listener = new FailureCounter(failures);
        for (int i = 0; i < nodes.size(); i++) {
            Heartbeats own = nodes.get(i).heartbeats(interval, listener);
            heartbeats.add(own);
            Future<?> unused =
                    timer.schedule(own::start, interval.toMillis() * i / nodes.size(), TimeUnit.MILLISECONDS);
        }
    }

    void startCalls(int perSecond) {
        repeat(Duration.ofSeconds(1).dividedBy(perSecond), this::call);
    }

    /** An exception counts as a failure, and the task goes on. */
    void repeat(Duration period, Runnable task) {
        Runnable counted = () -> {
            try {
                task.run();
            } catch (RuntimeException | AssertionError e) {
                failures.add(e.toString());
            }
        };
        Future<?> unused = timer.scheduleAtFixedRate(counted, 0, period.toNanos(), TimeUnit.NANOSECONDS);
    }

    private void call() {
        int turn = calls.getAndIncrement();
        SchemeName scheme = turn % 3 == 0 ? SchemeName.HMAC_HEADERS : SchemeName.RFC9421;
        HttpRequest request = HttpRequest.newBuilder(api.at("/api/v1/whoami/" + NAME))
                .timeout(Duration.ofSeconds(30))
                .build();
        Api.send(nodes.get(turn % nodes.size()).signer(scheme).sign(request)).ok();
    }

    int calls() {
        return calls.get();
    }

    List<String> failures() {
        return List.copyOf(failures);
    }

    int primaryVersion() {
        return api.admin("GET", "keyrings/" + NAME)
                .ok()
                .json()
                .get("primaryVersion")
                .asInt();
    }

    @Override
    public void close() {
        timer.shutdownNow();
        heartbeats.forEach(Heartbeats::close);
    }
}
