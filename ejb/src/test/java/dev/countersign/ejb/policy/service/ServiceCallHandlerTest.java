package dev.countersign.ejb.policy.service;

import static dev.countersign.core.replay.ClaimResult.FIRST_SIGHT;
import static dev.countersign.core.replay.ClaimResult.REPLAY;
import static dev.countersign.core.replay.ClaimResult.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.Digests;
import dev.countersign.core.TestClock;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.rejection.Activity;
import dev.countersign.core.rejection.Rejection;
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.seal.KemKeyPair;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.service.ServiceActivity;
import dev.countersign.core.service.ServiceCalls;
import dev.countersign.core.traffic.Call;
import dev.countersign.core.traffic.CallEdge;
import dev.countersign.core.traffic.KeyKind;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestPostgres;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.policy.CallService;
import dev.countersign.ejb.replay.InstanceReplayStore;
import dev.countersign.ejb.trust.TrustStore;
import dev.countersign.ejb.verification.ActivityWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServiceCallHandlerTest {
    private final TestPostgres.Db database = TestPostgres.shared().newDatabase();
    private final SigningKey key = SigningKey.generate();

    @AutoClose
    TestSite site;

    @BeforeEach
    void start(@TempDir Path home) {
        Map<String, String> settings = new HashMap<>(database.settings());
        settings.putAll(Map.of("NONCE_QUOTA", "500", "REJECTIONS_MAX_ROWS", "100"));
        site = new TestSite(home, settings, new TestClock());
        List<TrustChange> changes = List.of(
                TrustChange.put(Policy.builder("orders", SchemeName.RFC9421).build()),
                TrustChange.put(
                        Node.named("service").withKeys(key.publicKey(), null).withVerifies(Set.of("orders"))),
                TrustChange.allow("service"),
                TrustChange.allow("caller"));
        site.get(TrustStore.class).change(TestSite.ADMIN, edit -> changes.forEach(edit::apply));
    }

    @Test
    void theClaimsOfOneCallShareCommitsAndAreAnsweredInOrder() {
        List<NonceClaim> claims =
                Stream.generate(() -> fresh("caller")).limit(200).toList();

        assertThat(claim(claims)).hasSize(200).containsOnly(FIRST_SIGHT);

        List<String> commits =
                database.query("select xmin::text from nonce union all select xmin::text from nonce_previous");
        assertThat(commits).hasSize(200);
        assertThat(Set.copyOf(commits)).hasSizeLessThan(200);
        assertThat(claim(List.of(claims.get(7), fresh("stranger"), fresh("caller"))))
                .containsExactly(REPLAY, UNAVAILABLE, FIRST_SIGHT);
    }

    @Test
    void aVerifierCannotUseUpItsCallersQuota() {
        List<ClaimResult> results =
                claim(Stream.generate(() -> fresh("caller")).limit(500).toList());

        assertThat(results).filteredOn(FIRST_SIGHT::equals).hasSize(250);
        assertThat(results).containsOnly(FIRST_SIGHT, ClaimResult.OVER_QUOTA);
        assertThat(site.get(InstanceReplayStore.class).claim(fresh("caller"))).isEqualTo(FIRST_SIGHT);
    }

    @Test
    void aVerifiersRejectionsPushOutOnlyItsOwn() {
        site.get(ActivityWriter.class).write(new Activity(List.of(rejection("of-the-server")), List.of()));
        for (int i = 0; i < 5; i++) {
            site.clock().advance(Duration.ofSeconds(1));
            ServiceActivity report = new ServiceActivity(
                    Stream.generate(() -> rejection(UUID.randomUUID().toString()))
                            .limit(32)
                            .toList(),
                    List.of(),
                    List.of());
            site.get(ServiceCallHandler.class)
                    .activity(call(ServiceCalls.ACTIVITY, report).bytes());
        }
        site.tick(Duration.ofMinutes(1));

        assertThat(database.query("select id from rejection"))
                .contains("of-the-server")
                .hasSize(1 + 10 + 32);
    }

    @Test
    void aVerifiersCallsAreRecordedOnceHoweverOftenItsReportArrives() {
        site.clock().advance(Duration.ofSeconds(10));
        Instant now = site.clock().instant();
        Call seen =
                new Call("caller", "orders", "GET", "/a/*", SchemeName.RFC9421, KeyKind.OWN_KEY, 3, 1, now, now, null);
        byte[] report = call(ServiceCalls.ACTIVITY, new ServiceActivity(List.of(), List.of(), List.of(), List.of(seen)))
                .bytes();
        site.get(ServiceCallHandler.class).activity(report);
        site.get(ServiceCallHandler.class).activity(report);

        assertThat(site.get(CallService.class).edges(TestSite.ADMIN, null, "caller", null))
                .containsExactly(new CallEdge("caller", "orders", 3, 1, 1, now));
    }

    private Rejection rejection(String id) {
        Instant now = site.clock().instant();
        return new Rejection(
                id, "orders", null, Reason.MALFORMED, null, null, false, false, 1, now, now, null, null, null);
    }

    private NodeCall call(String purpose, Object payload) {
        return NodeCall.sign(
                "service",
                key,
                site.get(SiteKeyStore.class).keys().id(),
                purpose,
                Json.LENIENT.bytes(payload),
                site.clock().instant());
    }

    private NonceClaim fresh(String node) {
        Instant now = site.clock().instant();
        return new NonceClaim(
                NonceClaim.ofNode(node), Digests.random(16), SchemeName.RFC9421, now, now.plusSeconds(60));
    }

    private List<ClaimResult> claim(List<NonceClaim> claims) {
        SiteKeys keys = site.get(SiteKeyStore.class).keys();
        NodeCall call = call(ServiceCalls.NONCES, new ServiceCalls.NonceBatch(claims));
        byte[] reply = site.get(ServiceCallHandler.class).claimNonces(call.bytes());
        return call.openReply(reply, keys.identity(), KemKeyPair.generate(), ServiceCalls.NonceResults.class)
                .results();
    }
}
