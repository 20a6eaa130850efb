package dev.countersign.core.heartbeat;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.TestClock;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionState;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class TrustViewsTest {
    private static final Instant NOW = new TestClock().instant();

    private final TrustViews views = new TrustViews();
    private TrustSnapshot site = TrustSnapshot.EMPTY
            .with(keyring("a"), keyring("b"), keyring("unrelated"))
            .with(admitted(Node.named("caller").withKeyring("a")))
            .with(admitted(Node.named("stranger").withKeyring("unrelated")))
            .with(admitted(Node.named("service").withKeyring("b").withVerifies(Set.of("orders"))))
            .with(TrustChange.put(Policy.builder("orders", SchemeName.RFC9421)
                    .callers(Set.of("caller", "newcomer"))
                    .build()));
    private TrustSnapshot held = TrustSnapshot.EMPTY;
    private String digest = "";

    @Test
    void aSignerGetsItselfAndItsOwnKeyringOnly() {
        fetch("caller");

        assertThat(held.nodes()).extracting(Node::id).containsExactly("caller");
        assertThat(held.keyrings()).extracting(Keyring::name).containsExactly("a");
        assertThat(held.policies()).isEmpty();
    }

    @Test
    void aVerifierAlsoGetsItsPoliciesAndTheirCallersWithTheirKeyrings() {
        fetch("service");

        assertThat(held.allowlist()).containsExactlyInAnyOrder("service", "caller");
        assertThat(held.nodes()).extracting(Node::id).containsExactlyInAnyOrder("service", "caller");
        assertThat(held.keyrings()).extracting(Keyring::name).containsExactlyInAnyOrder("a", "b");
        assertThat(held.policy("orders")).isEqualTo(site.policy("orders"));
    }

    @Test
    void onlyWhatChangedIsSentEvenWhenAReplyWasLost() {
        fetch("service");
        site = site.with(keyring("unrelated"));
        assertThat(fetch("service").changes()).isEmpty();

        site = site.with(admitted(Node.named("newcomer")));
        views.update(site.node("service").orElseThrow(), site, 0, digest);

        assertThat(fetch("service").changes()).containsExactlyInAnyOrderElementsOf(admitted(Node.named("newcomer")));
    }

    @Test
    void aRevokedCallersKeyringIsTakenFromTheVerifier() {
        fetch("service");
        site = site.with(TrustChange.revoke("caller"));

        assertThat(fetch("service").changes())
                .containsExactlyInAnyOrder(TrustChange.revoke("caller"), new TrustChange.OfKeyring("a", null));
    }

    @Test
    void aNodeThatIsNotAdmittedLearnsWhyAndKeepsNothing() {
        TrustSnapshot before = site;
        Map.of(
                        Standing.REVOKED, TrustChange.revoke("service"),
                        Standing.NOT_ALLOWLISTED, new TrustChange.OfAllowlist("service", false),
                        Standing.PENDING,
                                TrustChange.put(
                                        site.node("service").orElseThrow().withPending(true)))
                .forEach((standing, change) -> {
                    site = before;
                    fetch("service");
                    site = before.with(change);

                    assertThat(fetch("service").standing()).isEqualTo(standing);
                    assertThat(List.of(held.keyrings(), held.nodes(), held.policies(), held.allowlist()))
                            .allMatch(Collection::isEmpty);
                });
    }

    @Test
    void aRetiredSecretIsLeftOutAndTheRevisionIsKept() {
        Keyring keyring = site.keyring("a").orElseThrow();
        SecretVersion retired = keyring.primary().in(VersionState.RETIRED, NOW.plusSeconds(9));
        SecretVersion next = new SecretVersion(UUID.randomUUID(), 2, VersionState.PRIMARY, Secret.random(), NOW, NOW);
        site = site.with(TrustChange.put(keyring.withVersions(List.of(retired, next))));

        fetch("caller");

        assertThat(held.keyring("a").orElseThrow().versions())
                .extracting(SecretVersion::secret)
                .containsExactly(next.secret());
        assertThat(held.keyring("a").orElseThrow().revision())
                .isEqualTo(site.keyring("a").orElseThrow().revision());
    }

    @Test
    void anotherInstanceKnowsTheSameDigestAndSendsEverythingForAnUnknownOne() {
        fetch("service");
        Node node = site.node("service").orElseThrow();

        assertThat(new TrustViews().update(node, site, 0, digest).changes()).isEmpty();
        assertThat(new TrustViews().update(node, site, 0, "other").whole()).isTrue();
    }

    private ViewUpdate fetch(String id) {
        ViewUpdate update = Json.LENIENT.read(
                Json.EXPOSING_SECRETS.bytes(views.update(site.node(id).orElseThrow(), site, 0, digest)),
                ViewUpdate.class);
        held = update.applyTo(held);
        digest = update.view();
        return update;
    }

    private static List<TrustChange> admitted(Node node) {
        return List.of(TrustChange.put(node), TrustChange.allow(node.id()));
    }

    private static TrustChange keyring(String name) {
        return TrustChange.put(Keyring.create(name, SecretEncoding.HEX, Secret.random(), NOW));
    }
}
