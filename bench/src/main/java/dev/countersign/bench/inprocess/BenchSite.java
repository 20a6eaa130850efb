package dev.countersign.bench.inprocess;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.TestClock;
import dev.countersign.core.joinrule.ClaimValues;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.joinrule.MatchedClaims;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.rejection.RejectionIds;
import dev.countersign.core.rejection.VerdictRecorder;
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.MemoryReplayStore;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.replay.TestJournal;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.scheme.SignerKeys;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.Verifier;
import dev.countersign.core.workload.WorkloadToken;
import dev.countersign.core.workload.WorkloadTrust;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** A verifier with its nodes. Its clock moves with each batch, at the pace that keeps the workload's nonces live. */
final class BenchSite {
    static final String POLICY = "orders";
    static final int BATCH = 200;
    private static final SiteKeys ISSUER = SiteKeys.generate("site");

    private static final SignedRequest REQUEST = SignedRequest.of(
                    "POST", "https", "orders.example", "/v1/orders?page=2")
            .withSource("10.0.0.7")
            .withBody("x".repeat(200).getBytes(UTF_8));

    final TestClock clock = new TestClock();
    final MemoryReplayStore store = TestJournal.readyStore(clock);
    final Verifier verifier = new Verifier(clock, store);
    final TrustSnapshot trust;
    final VerdictRecorder recorder = new VerdictRecorder(Clock.systemUTC(), new RejectionIds(Secret.random()));

    private final List<RequestSigner> signers = new ArrayList<>();
    private final SplittableRandom random = new SplittableRandom(1);
    private final Duration step;

    BenchSite(Workload workload) {
        List<TrustChange> changes = new ArrayList<>();
        changes.add(TrustChange.put(Policy.builder(POLICY, workload.scheme).build()));
        for (int i = 0; i < workload.nodes; i++) {
            String id = "node-" + i;
            Secret secret = Secret.random();
            SigningKey key = workload.usesKeys() ? SigningKey.generate() : null;
            changes.add(TrustChange.put(Keyring.create(id, SecretEncoding.HEX, secret, clock.instant())));
            String token = key != null && workload == Workload.WORKLOAD_TOKEN ? admitReplica(id, key, changes) : null;
            changes.add(TrustChange.put(Node.named(id)
                    .withKeyring(id)
                    .withKeys(key == null || token != null ? null : key.publicKey(), null)));
            changes.add(TrustChange.allow(id));
            SignerKeys keys =
                    new SignerKeys(id, key, workload == Workload.FORGED_HMAC_HEADERS ? Secret.random() : secret, token);
            signers.add(RequestSigner.of(workload.scheme, keys).withClock(clock));
        }
        trust = TrustSnapshot.EMPTY.with(changes);
        Duration window = workload.scheme.defaultBehind();
        step = workload.liveNonces == 0 ? window.plusSeconds(1) : window.dividedBy(workload.liveNonces / BATCH);
        for (int i = 0; i < workload.liveNonces; i++) {
            clock.advance(i % BATCH == 0 ? step : Duration.ZERO);
            claimOne(store, "node-" + random.nextInt(workload.nodes), i, clock.instant());
        }
    }

    /** Adds a rule as the Kubernetes preset makes it. The token outlasts the run, in which the clock moves fast. */
    private String admitReplica(String node, SigningKey key, List<TrustChange> changes) {
        MatchedClaims matched = new MatchedClaims(
                "https://kubernetes.default.svc.cluster.local",
                "countersign",
                Map.of("sub", "system:serviceaccount:shop:" + node, "/kubernetes.io/namespace", "shop"));
        Map<String, ClaimValues> claims = new HashMap<>();
        matched.claims().forEach((name, value) -> claims.put(name, new ClaimValues(List.of(value))));
        changes.add(TrustChange.put(new JoinRule(
                node,
                matched.issuer(),
                matched.audience(),
                null,
                null,
                null,
                claims,
                node,
                JoinRule.DEFAULT_LIFETIME)));
        changes.add(new TrustChange.OfWorkloads(
                new WorkloadTrust(Map.of(ISSUER.id(), ISSUER.identity().signingKey()), Map.of())));
        return new WorkloadToken(
                        ISSUER.id(),
                        node,
                        key.publicKey(),
                        node,
                        matched,
                        clock.instant().plus(Duration.ofDays(3650)))
                .sign(ISSUER);
    }

    static void claimOne(MemoryReplayStore store, String node, long number, Instant now) {
        byte[] nonce = ByteBuffer.allocate(Long.BYTES).putLong(number).array();
        Instant expires = now.plus(SchemeName.RFC9421.defaultBehind());
        ClaimResult result =
                store.claim(new NonceClaim(NonceClaim.ofNode(node), nonce, SchemeName.RFC9421, now, expires));
        if (result != ClaimResult.FIRST_SIGHT) {
            throw new IllegalStateException("A fresh nonce was " + result.label());
        }
    }

    /** Fresh requests from nodes chosen at random. */
    SignedRequest[] nextBatch() {
        clock.advance(step);
        SignedRequest[] batch = new SignedRequest[BATCH];
        Arrays.setAll(batch, i -> signers.get(random.nextInt(signers.size())).signed(REQUEST));
        return batch;
    }
}
