package dev.countersign.ejb.fleet.replica;

import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.Heartbeat;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.heartbeat.KeyringReport;
import dev.countersign.core.heartbeat.ViewDownload;
import dev.countersign.core.heartbeat.ViewUpdate;
import dev.countersign.core.join.ReplicaJoin;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.scheme.SignerKeys;
import dev.countersign.core.seal.KemKeyPair;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.CallerFixture;
import dev.countersign.core.workload.WorkloadToken;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.heartbeat.HeartbeatHandler;
import dev.countersign.ejb.fleet.heartbeat.PresenceStore;
import dev.countersign.ejb.fleet.join.ReplicaJoinHandler;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;

/** A replica with keys of its own, which calls a {@link TestSite} as the client does. */
final class TestReplica {
    private static final String SOURCE = "127.0.0.1";

    private final SigningKey key = SigningKey.generate();
    private final KemKeyPair kem = KemKeyPair.generate();
    private final UUID process = UUID.randomUUID();
    private long sequence;
    private ReplicaJoin.Reply reply;
    private ViewUpdate held;
    private TrustSnapshot view = TrustSnapshot.EMPTY;

    String id() {
        return WorkloadToken.replicaId(key.publicKey());
    }

    TrustSnapshot view() {
        return view;
    }

    NodeCall joinCall(TestSite site, String rule, String platformToken) {
        return new ReplicaJoin(rule, key.publicKey(), kem.publicKey(), Secret.ofText(platformToken))
                .call(key, identity(site), site.clock().instant());
    }

    TestReplica join(TestSite site, String rule, String platformToken) {
        NodeCall call = joinCall(site, rule, platformToken);
        byte[] answer = site.get(ReplicaJoinHandler.class).join(call.bytes(), SOURCE);
        reply = open(site, call, answer, ReplicaJoin.Reply.class);
        held = held == null ? reply.emptyView() : held;
        return this;
    }

    /** Fetches what has changed, and confirms it. */
    TestReplica beat(TestSite site) {
        for (int i = 0; i < 2; i++) {
            Map<String, KeyringReport> keyrings =
                    view.keyrings().stream().collect(Collectors.toMap(Keyring::name, KeyringReport::of));
            HeartbeatReport report =
                    new HeartbeatReport(process, ++sequence, site.clock().instant(), Duration.ofSeconds(5), keyrings);
            ViewDownload download = new ViewDownload(reply.node(), held, view);
            NodeCall call = call(site, Heartbeat.PURPOSE, Json.LENIENT.bytes(download.question(report)));
            download.take(
                    open(site, call, site.get(HeartbeatHandler.class).answer(call.bytes(), SOURCE), ViewUpdate.class));
            held = download.result();
            view = download.trust();
        }
        site.get(PresenceStore.class).flush();
        return this;
    }

    void leave(TestSite site) {
        site.get(ReplicaJoinHandler.class)
                .leave(
                        call(site, ReplicaJoin.LEAVE, Json.LENIENT.bytes(Map.of()))
                                .bytes(),
                        SOURCE);
    }

    NodeCall call(TestSite site, String purpose, byte[] payload) {
        return NodeCall.sign(
                reply.node(),
                key,
                identity(site).id(),
                purpose,
                payload,
                site.clock().instant());
    }

    <T> T open(TestSite site, NodeCall call, byte[] answer, Class<T> type) {
        return call.openReply(answer, identity(site), kem, type);
    }

    SignedRequest request(Clock clock) {
        return RequestSigner.of(SchemeName.RFC9421, new SignerKeys(reply.node(), key, null, reply.token()))
                .withClock(clock)
                .signed(CallerFixture.request());
    }

    private static SiteIdentity identity(TestSite site) {
        return site.get(SiteKeyStore.class).keys().identity();
    }
}
