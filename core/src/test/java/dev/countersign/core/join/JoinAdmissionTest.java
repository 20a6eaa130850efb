package dev.countersign.core.join;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.ProblemException;
import dev.countersign.core.TestClock;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.seal.KemKeyPair;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class JoinAdmissionTest {
    private static final KemKey KEM = KemKeyPair.generate().publicKey();
    private static final KemKey OTHER_KEM = KemKeyPair.generate().publicKey();

    private final TestClock clock = new TestClock();
    private final NodeKey key = SigningKey.generate().publicKey();
    private final NodeKey otherKey = SigningKey.generate().publicKey();
    private TrustSnapshot trust = TrustSnapshot.EMPTY.with(keyring("a"), keyring("b"), keyring("cluster"));
    private final SecretVersion clusterKey =
            trust.keyring("cluster").orElseThrow().primary();

    @Test
    void aTicketPinsBothKeysAndGrantsItsTerms() {
        redeem(ticket("b", "a"), key);

        assertThat(node("web"))
                .isEqualTo(Node.named("web").withKeys(key, KEM).withKeyring("b").withOtherKeyrings(Set.of("a")));
        assertThat(trust.admits(node("web"))).isTrue();
    }

    @Test
    void aUsedTicketServesItsOwnKeyAgainEvenAfterItExpiresButNoOther() {
        IssuedTicket used = redeem(ticket("a"), key);
        clock.advance(Duration.ofHours(1));

        assertThat(JoinAdmission.byTicket(used, join("web", key), trust, clock.instant()))
                .isEmpty();
        assertThatThrownBy(() -> redeem(used, otherKey)).hasMessageContaining("already used");
    }

    @Test
    void aUsedTicketUndoesNeitherARevocationNorADeletionNorANewKey() {
        IssuedTicket used = redeem(ticket("a"), key);
        TrustSnapshot joined = trust;

        for (TrustChange change : List.of(
                TrustChange.revoke("web"),
                new TrustChange.OfNode("web", null),
                TrustChange.put(node("web").withKeys(otherKey, KEM)))) {
            trust = joined.with(change);
            assertThatThrownBy(() -> redeem(used, key)).hasMessageContaining("already used");
        }
    }

    @Test
    void aTicketServesForTenMinutes() {
        IssuedTicket ticket = ticket();
        clock.advance(Duration.ofMinutes(10).minusMillis(1));
        assertThat(JoinAdmission.byTicket(ticket, join("web", key), trust, clock.instant()))
                .isNotEmpty();

        clock.advance(Duration.ofMillis(1));
        assertThatThrownBy(() -> redeem(ticket, key)).hasMessageContaining("expired at 2026-01-09T12:10:00Z");
    }

    @Test
    void aTicketServesOnlyTheNodeThatItNames() {
        assertThatThrownBy(() -> JoinAdmission.byTicket(ticket(), join("db", key), trust, clock.instant()))
                .hasMessageContaining("another node");
    }

    @Test
    void aNewTicketLiftsARevocationForANewKeyAndKeepsWhatItLeavesOut() {
        redeem(ticket("a"), key);
        trust = trust.with(TrustChange.revoke("web"));

        assertThatThrownBy(() -> redeem(ticket(), key)).hasMessageContaining("key was revoked");
        redeem(ticket(), otherKey);

        assertThat(trust.admits(node("web"))).isTrue();
        assertThat(node("web").keyring()).isEqualTo("a");
    }

    @Test
    void anExactTicketTakesAwayWhatItLeavesOut() {
        trust = trust.with(TrustChange.put(Node.named("web")
                .withKeyring("a")
                .withOtherKeyrings(Set.of("b", "cluster"))
                .withVerifies(Set.of("orders"))));
        TicketTerms terms = new TicketTerms("web", List.of(), null, List.of(), List.of("cluster"), true, null, null);
        assertThat(terms.suitsFirstRelease(trust)).isFalse();

        redeem(IssuedTicket.issue(terms, Duration.ofMinutes(1), clock.instant()), key);

        assertThat(node("web")).isEqualTo(Node.named("web").withKeys(key, KEM).withOtherKeyrings(Set.of("cluster")));
        assertThat(new TicketTerms("new", List.of("a", "b"), null, List.of(), List.of(), true, null, null)
                        .suitsFirstRelease(trust))
                .isTrue();
    }

    @Test
    void aKeyCannotBePinnedToTwoNodesByAnyRoute() {
        redeem(ticket(), key);
        trust = trust.with(TrustChange.put(Node.named("db").withKeys(otherKey, null)));

        assertThatThrownBy(() -> redeem(ticket(), otherKey)).hasMessageContaining("pinned to another node");
        assertThatThrownBy(() -> byClusterKey("new", otherKey)).hasMessageContaining("pinned to another node");
        assertThatThrownBy(() -> JoinAdmission.rekey("web", key, new Rekey(otherKey, KEM), trust))
                .hasMessageContaining("pinned to another node");
    }

    @Test
    void aClusterKeyActivatesOnlyAnAllowlistedIdThatIsTheKeyItself() {
        NodeKey third = SigningKey.generate().publicKey();
        trust = trust.with(TrustChange.allow(key.base58()), TrustChange.allow("listed"));

        assertThat(byClusterKey(key.base58(), key).pending()).isFalse();
        assertThat(byClusterKey("listed", otherKey).pending()).isTrue();
        assertThat(byClusterKey(third.base58(), third).pending()).isTrue();
        assertThat(node(key.base58()).otherKeyrings()).containsExactly("cluster");

        trust = trust.with(TrustChange.allow(third.base58()));
        assertThat(byClusterKey(third.base58(), third).pending()).isFalse();
    }

    @Test
    void theKeyThatIsTheIdReplacesAPendingNodeThatAnotherMade() {
        trust = trust.with(TrustChange.allow(key.base58()));
        assertThat(byClusterKey(key.base58(), otherKey).pending()).isTrue();

        Node joined = byClusterKey(key.base58(), key);

        assertThat(joined.publicKey()).isEqualTo(key);
        assertThat(trust.admits(joined)).isTrue();
        assertThatThrownBy(() -> byClusterKey(key.base58(), otherKey)).hasMessageContaining("exists already");
    }

    @Test
    void aClusterKeyReplacesNoKeyAndTakesOverNoRegisteredNode() {
        byClusterKey("pending", key);
        trust = trust.with(TrustChange.put(Node.named("keyless").withKeyring("a")), TrustChange.allow("keyless"));

        assertThat(JoinAdmission.byClusterKey(join("pending", key), "cluster", clusterKey, trust))
                .isEmpty();
        for (JoinRequest join : List.of(
                join("pending", otherKey),
                join("keyless", otherKey),
                new JoinRequest("pending", key, OTHER_KEM, Secret.random()))) {
            assertThatThrownBy(() -> JoinAdmission.byClusterKey(join, "cluster", clusterKey, trust))
                    .hasMessageContaining("exists already");
        }
    }

    @Test
    void aRevokedNodeNeitherJoinsByClusterKeyNorChangesItsKey() {
        redeem(ticket(), key);
        trust = trust.with(TrustChange.revoke("web"));

        assertThatThrownBy(() -> byClusterKey("web", key)).hasMessageContaining("is revoked");
        assertThatThrownBy(() -> JoinAdmission.rekey("web", key, new Rekey(otherKey, KEM), trust))
                .hasMessageContaining("is revoked");
    }

    @Test
    void aFullWaitingListRefusesOnlyThoseWhoWouldWait() {
        for (int i = 0; i < JoinAdmission.MAX_PENDING; i++) {
            byClusterKey("node-" + i, SigningKey.generate().publicKey());
        }
        trust = trust.with(TrustChange.allow(key.base58()));

        assertThatThrownBy(() -> byClusterKey("one-more", otherKey))
                .hasMessageContaining("100 nodes are pending")
                .isInstanceOfSatisfying(
                        ProblemException.class,
                        e -> assertThat(e.kind().status()).isEqualTo(429));
        assertThat(byClusterKey(key.base58(), key).pending()).isFalse();
    }

    @Test
    void anOverheardJoinSignedByAnotherKeyIsRefused() {
        SiteKeys site = SiteKeys.generate("site");
        byte[] sealed = join("web", key).sealTo(site.identity());
        NodeCall call =
                NodeCall.sign("web", SigningKey.generate(), "site", JoinRequest.BY_TICKET, sealed, clock.instant());

        assertThatThrownBy(() -> JoinRequest.open(call, site)).hasMessageContaining("not signed by the key");
    }

    @Test
    void aClusterKeyThatARevokedNodeHasActivatesNobody() {
        trust = trust.with(
                TrustChange.allow(key.base58()),
                TrustChange.put(trust.keyring("cluster").orElseThrow().compromise(clock.instant())));

        assertThat(byClusterKey(key.base58(), key).pending()).isTrue();
    }

    @Test
    void aBindingServesOnlyItsOwnKeysTokenAndSite() {
        SiteKeys site = SiteKeys.generate("site");
        Secret token = Secret.ofText("token");
        JoinRequest plain = new JoinRequest("web", key, KEM, token);
        JoinRequest bound = plain.boundWith(clusterKey.secret(), site.identity());

        assertThat(plain.checkBinding(clusterKey.secret(), site.identity())).isFalse();
        assertThat(bound.checkBinding(clusterKey.secret(), site.identity())).isTrue();
        for (JoinRequest altered : List.of(
                new JoinRequest("db", key, KEM, token, bound.binding()),
                new JoinRequest("web", otherKey, KEM, token, bound.binding()),
                new JoinRequest("web", key, OTHER_KEM, token, bound.binding()),
                new JoinRequest("web", key, KEM, Secret.ofText("other"), bound.binding()),
                plain.boundWith(Secret.random(), site.identity()),
                plain.boundWith(clusterKey.secret(), SiteKeys.generate("site").identity()))) {
            assertThatThrownBy(() -> altered.checkBinding(clusterKey.secret(), site.identity()))
                    .hasMessageContaining("binding does not match");
        }
    }

    private IssuedTicket ticket(String... keyrings) {
        return IssuedTicket.issue(
                new TicketTerms("web", List.of(keyrings), null, List.of()),
                IssuedTicket.DEFAULT_LIFETIME,
                clock.instant());
    }

    private IssuedTicket redeem(IssuedTicket ticket, NodeKey by) {
        trust = trust.with(JoinAdmission.byTicket(ticket, join("web", by), trust, clock.instant()));
        return new IssuedTicket(ticket.id(), ticket.terms(), ticket.created(), ticket.expires(), by, false);
    }

    private Node byClusterKey(String id, NodeKey by) {
        trust = trust.with(JoinAdmission.byClusterKey(join(id, by), "cluster", clusterKey, trust));
        return node(id);
    }

    private Node node(String id) {
        return trust.node(id).orElseThrow();
    }

    private static JoinRequest join(String id, NodeKey by) {
        return new JoinRequest(id, by, KEM, Secret.random());
    }

    private static TrustChange keyring(String name) {
        return TrustChange.put(Keyring.create(name, SecretEncoding.HEX, Secret.random(), Instant.EPOCH));
    }
}
