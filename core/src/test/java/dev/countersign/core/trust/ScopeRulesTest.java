package dev.countersign.core.trust;

import static dev.countersign.core.trust.TrustChange.allow;
import static dev.countersign.core.trust.TrustChange.put;
import static dev.countersign.core.trust.TrustChange.revoke;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Scope;
import dev.countersign.core.gossip.EntryHistory;
import dev.countersign.core.gossip.TrustEntry;
import dev.countersign.core.heartbeat.NodeChangeLog;
import dev.countersign.core.heartbeat.TrustViewCache;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.PortableNode;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.PolicyBuilder;
import dev.countersign.core.policy.Rule;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.rotation.Holder;
import dev.countersign.core.secret.SecretEncoding;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The routes by which the scope {@code shop-*} might reach the secrets or the identity of the team {@code pay}. */
class ScopeRulesTest {
    private static final Scope SHOP = Scope.parse("shop-*");
    private static final NodeKey PAY_KEY = SigningKey.generate().publicKey();
    private static final Node WEB = Node.named("shop-web");
    private static final Node VERIFIER = Node.named("shop-api").withVerifies(Set.of("shop-orders"));

    private List<Scope> scopes = List.of(SHOP);
    private TrustSnapshot trust = TrustSnapshot.EMPTY.with(
            keyring("shop-ring"),
            keyring("pay-ring"),
            put(WEB.withKeyring("shop-ring")),
            allow("shop-web"),
            put(Node.named("pay-web").withKeyring("pay-ring").withKeys(PAY_KEY, null)),
            allow("pay-web"),
            put(orders().callers(Set.of("shop-web")).build()),
            put(Policy.builder("pay-in", SchemeName.RFC9421).build()));

    @Test
    void aNodeGetsNoKeyringPolicyRoleOrKeyOfOthers() {
        refused(put(WEB.withKeyring("pay-ring")), "keyring pay-ring");
        refused(put(WEB.withOtherKeyrings(Set.of("shop-ring", "pay-ring"))), "keyring pay-ring");
        refused(put(WEB.withVerifies(Set.of("pay-in"))), "policy pay-in");
        refused(put(WEB.withRole("auditor")), "role auditor");
        refused(put(WEB.withKeys(PAY_KEY, null)), "pinned");
        admit(put(WEB.withKeyring("shop-ring").withRole("shop-reader")));
    }

    @Test
    void aKeyringThatOthersSignWithIsNotTheScopesWhateverItsName() {
        TrustSnapshot before = trust;
        for (TrustChange sharing : List.of(
                put(Node.named("pay-job").withKeyring("shop-ring")),
                put(Policy.builder("pay-join", SchemeName.JOIN_TOKEN)
                        .keyring("shop-ring")
                        .build()),
                put(Policy.builder("cluster", SchemeName.ENVELOPE)
                        .keyring("shop-ring")
                        .build()))) {
            trust = before.with(sharing);
            refused(keyring("shop-ring"), "others sign with");
            refused(put(Node.named("shop-new").withKeyring("shop-ring")), "others sign with");
        }
    }

    @Test
    void aNodeThatWasGivenMoreCanOnlyBeShutOut() {
        trust = trust.with(put(orders().build()));
        for (Node given : List.of(
                WEB.withOtherKeyrings(Set.of("pay-ring")),
                WEB.withRole("auditor"),
                WEB.withVerifies(Set.of("shop-orders")))) {
            trust = trust.with(put(given));
            refused(put(given.withKeys(SigningKey.generate().publicKey(), null)), "can only revoke");
            refused(allow("shop-web"), "can only revoke");
            refused(new TrustChange.OfRevocation("shop-web", false), "can only revoke");
            refused(put(rule("shop-web")), "can only revoke");
            admit(revoke("shop-web"));
            admit(new TrustChange.OfNode("shop-web", null));
        }
    }

    @Test
    void theSuspensionOfANodeThatWasGivenMoreCanBeProlongedButNotEndedSooner() {
        admit(suspend(null));
        admit(suspend(Duration.ofHours(1)));
        admit(new TrustChange.OfSuspension("shop-web", null));
        trust = trust.with(put(WEB.withRole("auditor")));

        admit(suspend(Duration.ofHours(1)));
        refused(suspend(Duration.ofSeconds(1)), "can only revoke");
        admit(suspend(Duration.ofHours(2)));
        admit(suspend(null));
        refused(suspend(Duration.ofDays(1)), "can only revoke");
        refused(new TrustChange.OfSuspension("shop-web", null), "can only revoke");
    }

    @Test
    void aPolicysWindowDoesNotUseUpOtherTeamsNonceQuotas() {
        admit(put(orders().window(Duration.ofMinutes(5)).build()));
        refused(put(orders().window(Duration.ofMinutes(6)).build()), "nonces");

        trust = trust.with(put(orders().window(Duration.ofMinutes(30)).build()));
        admit(put(orders().window(Duration.ofMinutes(30)).mode(Mode.SOFT).build()));
        refused(put(orders().window(Duration.ofHours(1)).build()), "nonces");
    }

    @Test
    void aScopesVerifierGetsOnlyItsKeyringsThoughCallersAreAddedLater() {
        admit(put(VERIFIER));
        admit(allow("shop-api"));
        trust = trust.with(put(orders().build()));
        Node verifier = trust.node("shop-api").orElseThrow();

        assertThat(keyringsInView(verifier)).containsExactly("shop-ring");
        assertThat(Holder.of(trust, "pay-ring", Set.of()))
                .extracting(Holder::id)
                .containsExactly("pay-web");
        assertThat(new PolicyRisks(trust).of(orders().build()))
                .anySatisfy(warning -> assertThat(warning.text()).contains("KEYRING WITHHELD", "shop-api", "pay-ring"));
        assertThat(keyringsInView(verifier.withOtherKeyrings(Set.of("pay-ring"))))
                .containsExactlyInAnyOrder("pay-ring", "shop-ring");
    }

    @Test
    void theFirstReleaseFindsNoPolicyForAScopesVerifierAndRelaysItsScope() {
        Node limited = VERIFIER.withScope(Scope.parse("shop-*,cart-*"));
        TrustEntry sent = new TrustEntry(put(limited), new LogicalTimestamp(1, "east"), EntryHistory.NONE).forGossip();
        Node asReleased = ((TrustChange.OfNode) sent.change()).node().withScope(null);

        assertThat(trust.keyringHolders().keyringsOf(asReleased)).isEmpty();
        assertThat(PortableNode.decode(asReleased)).isEqualTo(limited);
    }

    @Test
    void aPolicyReachesNoMoreOfOthersWhileAVerifierWithoutTheScopeHasIt() {
        trust = trust.with(put(VERIFIER), allow("shop-api"));
        Rule own = new Rule(List.of("shop-*"), null, null, null);
        refused(put(orders().callers(Set.of("pay-web")).build()), "not limited");
        refused(put(orders().callers(Set.of("pay-later")).build()), "not limited");
        refused(
                put(orders().rules(List.of(new Rule(null, List.of("later"), null, null)))
                        .build()),
                "not limited");
        admit(put(orders().rules(List.of(own)).build()));
        refused(put(orders().rules(List.of(own)).mode(Mode.SOFT).build()), "not limited");

        trust = trust.with(
                put(Node.named("shop-old").withKeyring("pay-ring")),
                allow("shop-old"),
                put(orders().callers(Set.of()).build()));
        refused(put(orders().callers(Set.of("shop-old")).build()), "not limited");

        trust = trust.with(put(orders().callers(Set.of("pay-web")).build()));
        admit(put(
                orders().callers(Set.of("pay-web", "shop-web")).mode(Mode.SOFT).build()));
        admit(put(orders().requireOwnKey(true).build()));
    }

    @Test
    void aPolicyGetsNoKeyringOfOthersAndNoNewUpstream() {
        refused(
                put(Policy.builder("shop-env", SchemeName.ENVELOPE)
                        .keyring("pay-ring")
                        .build()),
                "keyring pay-ring");
        refused(
                put(Policy.builder("shop-join", SchemeName.JOIN_TOKEN)
                        .keyring("shop-ring")
                        .build()),
                "join-token");
        PolicyBuilder served = orders().upstream(URI.create("http://127.0.0.1:9000"));
        refused(put(served.build()), "upstream");

        trust = trust.with(put(served.build()));
        admit(put(served.mode(Mode.SOFT).build()));
        refused(put(served.upstream(URI.create("http://127.0.0.1:9001")).build()), "upstream");
    }

    @Test
    void aNewNodeCannotTakeANameThatAnotherTeamsPatternHappensToMatch() {
        Rule trusting = new Rule(List.of("*-admin", "shop-w*", "s*", "*"), null, null, null);
        trust = trust.with(put(Policy.builder("pay-in", SchemeName.RFC9421)
                .rules(List.of(trusting))
                .build()));
        refused(put(Node.named("shop-admin")), "*-admin");
        refused(allow("shop-admin"), "*-admin");
        admit(put(Node.named("shop-worker")));
    }

    @Test
    void noScopeCoversTheClusterPolicyOrASite() {
        scopes = List.of(Scope.parse("*"));
        refused(put(Policy.builder("cluster", SchemeName.RFC9421).build()), "whole site");
        refused(put(WEB.withVerifies(Set.of("cluster"))), "policy cluster");
        List.of(put(Node.named("west")), allow("west"), revoke("west"), new TrustChange.OfAllowlist("west", false))
                .forEach(change -> refused(change, "is a site"));
    }

    @Test
    void aJoinRuleNamesOnlyTheScopesNodesAndCallsNoAddress() {
        List.of("pay-web", "shop{sub}", "s{sub}").forEach(node -> refused(put(rule(node)), "outside the scope"));
        JoinRule discovering = new JoinRule(
                "shop-ci", "https://ci.test", "aud", null, null, null, Map.of(), "shop-ci", Duration.ofHours(1));
        refused(put(discovering), "discovery");
        admit(put(rule("shop-{sub}")));
        assertThat(trust.joinRule("shop-ci").orElseThrow().scope()).isEqualTo(SHOP);
        refused(put(discovering), "discovery");

        trust = trust.with(put(discovering));
        admit(put(discovering));
    }

    @Test
    void aUserOfTwoTeamsMovesNothingFromOneToTheOther() {
        scopes = List.of(SHOP, Scope.parse("pay-*"));
        admit(keyring("pay-ring"));
        refused(put(WEB.withKeyring("pay-ring")), "keyring pay-ring");
        admit(put(VERIFIER));
        assertThat(trust.node("shop-api").orElseThrow().scope()).isEqualTo(SHOP);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "shop/*", "shop-?", "^shop.*$", "ü*"})
    void aPatternHasOnlyPlainCharactersAndStars(String text) {
        assertThatThrownBy(() -> Scope.parse(text)).hasMessageContaining("not a valid pattern");
    }

    private List<String> keyringsInView(Node node) {
        return new TrustViewCache()
                .first(node, NodeChangeLog.empty().advance(trust, 1, Map.of())).changes().stream()
                        .filter(TrustChange.OfKeyring.class::isInstance)
                        .map(TrustChange::key)
                        .toList();
    }

    private void admit(TrustChange change) {
        TrustChange stored = new ScopeRules(scopes, trust, "west"::equals).admit(change, trust);
        trust = trust.with(stored);
    }

    private void refused(TrustChange change, String cause) {
        assertThatThrownBy(() -> admit(change))
                .isInstanceOfSatisfying(
                        ProblemException.class, e -> assertThat(e.kind()).isEqualTo(ProblemException.Kind.FORBIDDEN))
                .hasMessageContaining(cause);
    }

    private static TrustChange suspend(Duration length) {
        return new TrustChange.OfSuspension("shop-web", Suspension.of("odd traffic", length, true, Instant.EPOCH));
    }

    private static PolicyBuilder orders() {
        return Policy.builder("shop-orders", SchemeName.RFC9421);
    }

    private static JoinRule rule(String node) {
        return new JoinRule(
                "shop-ci",
                "https://ci.test",
                "aud",
                Map.of("keys", List.of()),
                null,
                null,
                Map.of(),
                node,
                Duration.ofHours(1));
    }

    private static TrustChange keyring(String name) {
        return put(Keyring.create(name, SecretEncoding.TEXT, SecretEncoding.TEXT.generate(), Instant.EPOCH));
    }
}
