package dev.countersign.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import dev.countersign.client.HeartbeatListener;
import dev.countersign.client.Heartbeats;
import dev.countersign.client.Joiner;
import dev.countersign.client.NodeClient;
import dev.countersign.client.NodeSigner;
import dev.countersign.client.NodeState;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.ProblemException;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.replay.MemoryReplayStore;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.core.replay.TestJournal;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.verify.Verdict;
import dev.countersign.core.verify.Verifier;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;

/**
 * Joined nodes that sign with one keyring, and without pause verify each other and call the server. Each has its own
 * folder and heartbeats, so each learns of a step at its own time.
 */
final class Fleet implements AutoCloseable {
    static final String NAME = "fleet";

    private static final URI PEER = URI.create("http://peer.test/orders?page=1");
    private static final byte[] BODY = "{\"order\": 1}".getBytes(UTF_8);

    private final List<Api> sites;
    private final List<NodeClient> nodes = new ArrayList<>();
    private final Map<Integer, Heartbeats> heartbeats = new HashMap<>();
    private final ReplayStore nonces =
            new MemoryReplayStore(Clock.systemUTC(), ReplayStore.DEFAULT_QUOTA, new TestJournal());
    private final Verifier verifier = new Verifier(Clock.systemUTC(), nonces);
    private final ScheduledExecutorService traffic = Executors.newScheduledThreadPool(2);
    private final Queue<String> failures = new ConcurrentLinkedQueue<>();
    private final Set<Integer> versionsSeenByPeers = ConcurrentHashMap.newKeySet();
    private final Set<Integer> versionsSeenByServer = ConcurrentHashMap.newKeySet();
    private final AtomicInteger peerCalls = new AtomicInteger();
    private final AtomicInteger serverCalls = new AtomicInteger();
    private final Lock serverUp = new ReentrantLock();

    Fleet(Api api, Path folder, int size) {
        this(List.of(api), folder, size, () -> {});
    }

    /** The nodes are spread over the sites, and each calls them all. {@code converge} waits for their gossip. */
    Fleet(List<Api> sites, Path folder, int size, Runnable converge) {
        this.sites = sites;
        Api first = sites.get(0);
        first.admin("PUT", "keyrings/" + NAME, Map.of("quietPeriod", "2s")).ok();
        first.admin("PUT", "policies/" + NAME, Map.of("mode", "enforce", "schemes", List.of("rfc9421", "hmac-headers")))
                .ok();
        converge.run();
        for (int i = 0; i < size; i++) {
            Api api = sites.get(i % sites.size());
            Map<String, Object> terms =
                    Map.of("node", "node-" + i, "keyrings", List.of(NAME), "verifies", List.of(NAME));
            String ticket = api.admin("POST", "tickets", terms)
                    .ok()
                    .json()
                    .get("ticket")
                    .asText();
            nodes.add(new Joiner(new ServerAddress(api.url(), null), folder.resolve("node-" + i)).byTicket(ticket));
        }
        converge.run();
        // The first to join have not heard of the last yet.
        nodes.forEach(NodeClient::refresh);
        IntStream.range(0, size).forEach(this::resume);
        await().atMost(Duration.ofMinutes(1)).until(nonces::ready);
        repeat(this::callPeer, 3);
        repeat(this::callServer, 20);
    }

    /** Stops a node's heartbeats. It goes on signing and verifying with what it has. */
    void silence(int node) {
        heartbeats.remove(node).close();
    }

    void resume(int node) {
        HeartbeatListener quiet = new HeartbeatListener() {
            @Override
            public void use(NodeState state) {}

            @Override
            public void failed(ProblemException problem) {}

            @Override
            public void recovered() {}
        };
        heartbeats.put(
                node, nodes.get(node).heartbeats(Duration.ofSeconds(1), quiet).start());
    }

    /** The nodes go on calling each other meanwhile, but not the server. */
    void withoutServer(Runnable outage) {
        serverUp.lock();
        try {
            outage.run();
        } finally {
            serverUp.unlock();
        }
    }

    List<String> failures() {
        return List.copyOf(failures);
    }

    /** Whether both a peer and the server have accepted a request with this version. */
    boolean hasUsed(int version) {
        return versionsSeenByPeers.contains(version) && versionsSeenByServer.contains(version);
    }

    String tally() {
        return peerCalls + " requests between nodes, " + serverCalls + " to the server, " + failures.size() + " failed";
    }

    @Override
    public void close() {
        traffic.shutdownNow();
        heartbeats.values().parallelStream().forEach(Heartbeats::close);
    }

    /** Goes through every ordered pair of nodes in turn. */
    private void callPeer() {
        int turn = peerCalls.getAndIncrement();
        NodeClient from = nodes.get(turn % nodes.size());
        NodeClient to = nodes.get((turn + 1 + turn / nodes.size() % (nodes.size() - 1)) % nodes.size());
        SignedRequest request = signer(from, turn)
                .current()
                .signed(SignedRequest.of("POST", PEER).withBody(BODY));
        Verdict verdict = verifier.verify(request, NAME, to.state().trust());
        if (verdict instanceof Verdict.Accepted accepted) {
            versionsSeenByPeers.add(accepted.caller().secret().number());
        } else {
            failures.add(from.id() + " to " + to.id() + ": "
                    + ((Verdict.Failed) verdict).failure().reason().label());
        }
    }

    private void callServer() {
        serverUp.lock();
        try {
            int turn = serverCalls.getAndIncrement();
            NodeClient from = nodes.get(turn % nodes.size());
            Api api = sites.get(turn / nodes.size() % sites.size());
            Answer answer = Api.send(signer(from, turn)
                    .sign(HttpRequest.newBuilder(api.at("/api/v1/whoami/" + NAME))
                            .timeout(Duration.ofSeconds(30))
                            .build()));
            if (answer.status() == 200) {
                versionsSeenByServer.add(answer.json().get("secretVersion").asInt());
            } else {
                failures.add(from.id() + " to the server: " + answer.status());
            }
        } finally {
            serverUp.unlock();
        }
    }

    private static NodeSigner signer(NodeClient node, int turn) {
        return node.signer(turn % 3 == 0 ? SchemeName.HMAC_HEADERS : SchemeName.RFC9421);
    }

    private void repeat(Runnable call, int pauseMillis) {
        Runnable counted = () -> {
            try {
                call.run();
            } catch (RuntimeException e) {
                failures.add(e.toString());
            }
        };
        Future<?> unused = traffic.scheduleWithFixedDelay(counted, 0, pauseMillis, TimeUnit.MILLISECONDS);
    }
}
