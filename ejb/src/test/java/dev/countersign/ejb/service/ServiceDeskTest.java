package dev.countersign.ejb.service;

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
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.seal.KemKeyPair;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.service.ServiceCalls;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestPostgres;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.site.OwnKeys;
import dev.countersign.ejb.trust.TrustStore;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServiceDeskTest {
    private final TestPostgres.Db database = TestPostgres.shared().newDatabase();
    private final SigningKey key = SigningKey.generate();

    @AutoClose
    TestSite site;

    @BeforeEach
    void start(@TempDir Path home) {
        site = new TestSite(home, database.settings(), new TestClock());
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

    private NonceClaim fresh(String node) {
        Instant now = site.clock().instant();
        return new NonceClaim(
                NonceClaim.ofNode(node), Digests.random(16), SchemeName.RFC9421, now, now.plusSeconds(60));
    }

    private List<ClaimResult> claim(List<NonceClaim> claims) {
        SiteKeys keys = site.get(OwnKeys.class).keys();
        byte[] batch = Json.LENIENT.bytes(new ServiceCalls.NonceBatch(claims));
        NodeCall call = NodeCall.sign(
                "service",
                key,
                keys.id(),
                ServiceCalls.NONCES,
                batch,
                site.clock().instant());
        byte[] reply = site.get(ServiceDesk.class).claimNonces(call.bytes());
        return call.openReply(reply, keys.identity(), KemKeyPair.generate(), ServiceCalls.NonceResults.class)
                .results();
    }
}
