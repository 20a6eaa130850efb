package dev.countersign.client;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.countersign.core.ProblemException;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.Heartbeat;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.heartbeat.KeyringReport;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.heartbeat.TestViews;
import dev.countersign.core.join.JoinReply;
import dev.countersign.core.join.JoinRequest;
import dev.countersign.core.join.Rekey;
import dev.countersign.core.join.ReplicaJoin;
import dev.countersign.core.join.ScheduledRekey;
import dev.countersign.core.join.Ticket;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;

/** A site on loopback that pins whoever asks, and whose replies a test can change or drop on their way. */
final class MockSite implements AutoCloseable {
    static final UnaryOperator<byte[]> DROP = reply -> {
        throw new IllegalStateException("dropped");
    };

    final SiteKeys keys = SiteKeys.generate("site");
    final List<HeartbeatReport> reports = new CopyOnWriteArrayList<>();
    final List<NodeKey> joinedWith = new CopyOnWriteArrayList<>();
    final List<String> platformTokens = new CopyOnWriteArrayList<>();
    final AtomicInteger left = new AtomicInteger();
    volatile List<String> waitingFor = List.of();
    volatile TrustSnapshot trust = TrustSnapshot.EMPTY;
    volatile UnaryOperator<byte[]> onTheWay = UnaryOperator.identity();
    volatile byte[] lastReply = new byte[0];

    private final TestViews views = new TestViews();
    private final HttpServer server;

    MockSite() throws IOException {
        this(HttpServer.create());
    }

    MockSite(HttpServer server) throws IOException {
        this.server = server;
        server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/root/" + NodeCall.PATH, this::handle);
        server.start();
        newSecret();
    }

    int port() {
        return server.getAddress().getPort();
    }

    ServerAddress address() {
        return ServerAddress.of("http://127.0.0.1:" + port() + "/root");
    }

    String ticket(String node) {
        return Ticket.issue(node, keys.identity()).expose();
    }

    NodeClient join(Path folder) {
        return new Joiner(address(), folder).byTicket(ticket("web"));
    }

    /** Replaces keyring {@code k}, and returns its one version. */
    SecretVersion newSecret() {
        Keyring keyring = Keyring.create("k", SecretEncoding.HEX, Secret.random(), Instant.now());
        trust = trust.with(TrustChange.put(keyring));
        return keyring.primary();
    }

    /** The version of {@code k} that the last report signs with. */
    Optional<UUID> confirmed() {
        return reports.stream()
                .reduce((earlier, later) -> later)
                .map(report -> report.keyrings().get("k"))
                .map(KeyringReport::signs);
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            String purpose = exchange.getRequestURI().getPath().replaceAll(".*/", "");
            int status = 200;
            byte[] reply;
            try {
                reply = purpose.equals("site")
                        ? Json.LENIENT.bytes(keys.identity())
                        : deliver(answer(purpose, exchange.getRequestBody().readAllBytes()));
            } catch (ProblemException e) {
                status = e.kind().status();
                reply = Json.LENIENT.bytes(Map.of("detail", e.getMessage()));
            }
            exchange.sendResponseHeaders(status, reply.length);
            exchange.getResponseBody().write(reply);
        }
    }

    private byte[] deliver(byte[] reply) {
        byte[] delivered = onTheWay.apply(reply);
        lastReply = delivered;
        return delivered;
    }

    private byte[] answer(String purpose, byte[] body) {
        Instant now = Instant.now();
        if (purpose.equals(ReplicaJoin.PURPOSE)) {
            return joinByRule(NodeCall.fromStranger(body, "site", purpose, now), now);
        }
        if (purpose.startsWith("join")) {
            NodeCall call = NodeCall.fromStranger(body, "site", purpose, now);
            JoinRequest join = JoinRequest.open(call, keys);
            joinedWith.add(join.publicKey());
            Node node = pin(call.node(), join.publicKey(), join.kemKey());
            return call.sealedReply(
                    new JoinReply(views.update(node, trust, new Heartbeat("", 0, null)), List.of()),
                    keys,
                    join.kemKey(),
                    now);
        }
        NodeCall call = NodeCall.fromNode(body, trust, "site", purpose, now);
        if (purpose.equals(Rekey.PURPOSE)) {
            Rekey next = Rekey.open(call, "site", now);
            pin(call.node(), next.publicKey(), next.kemKey());
            return call.signedReply(Standing.ADMITTED, keys, now);
        }
        if (purpose.equals(ScheduledRekey.ANNOUNCE)) {
            trust = trust.with(TrustChange.put(
                    ScheduledRekey.announce(call.node(), call.key(), Rekey.open(call, "site", now), trust)));
            return call.signedReply(new ScheduledRekey.Progress(waitingFor), keys, now);
        }
        if (purpose.equals(ReplicaJoin.LEAVE)) {
            left.incrementAndGet();
            return call.signedReply(new ReplicaJoin.Left(), keys, now);
        }
        ScheduledRekey.switched(call.node(), call.key(), trust, now)
                .ifPresent(node -> trust = trust.with(TrustChange.put(node)));
        Heartbeat heartbeat = call.message().payload(Heartbeat.class);
        Optional.ofNullable(heartbeat.report()).ifPresent(reports::add);
        Node node = trust.node(call.node()).orElseThrow();
        return call.sealedReply(views.update(node, trust, heartbeat), keys, node.kemKey(), now);
    }

    /** Gives a token of a minute to any platform token that does not start with "refused". */
    private byte[] joinByRule(NodeCall call, Instant now) {
        ReplicaJoin join = ReplicaJoin.open(call, keys);
        platformTokens.add(join.exposePlatformToken());
        if (join.exposePlatformToken().startsWith("refused")) {
            throw ProblemException.forbidden("The token is refused.");
        }
        joinedWith.add(join.publicKey());
        pin("web", join.publicKey(), join.kemKey());
        ReplicaJoin.Reply reply =
                new ReplicaJoin.Reply("web", call.node(), "token-" + joinedWith.size(), Duration.ofMinutes(1), 0);
        return call.sealedReply(reply, keys, join.kemKey(), now);
    }

    private Node pin(String id, NodeKey key, KemKey kemKey) {
        Node node = Node.named(id).withKeys(key, kemKey).withKeyring("k");
        trust = trust.with(TrustChange.put(node), TrustChange.allow(id));
        return node;
    }
}
