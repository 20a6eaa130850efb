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
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TrustViewCacheTest {
    private static final Instant NOW = new TestClock().instant();

    private final TestViews views = new TestViews();
    private TrustSnapshot site = TrustSnapshot.EMPTY
            .with(keyring("a"), keyring("b"), keyring("unrelated"))
            .with(admitted(Node.named("caller").withKeyring("a")))
            .with(admitted(Node.named("stranger").withKeyring("unrelated")))
            .with(admitted(Node.named("service").withKeyring("b").withVerifies(Set.of("orders"))))
            .with(TrustChange.put(Policy.builder("orders", SchemeName.RFC9421)
                    .callers(Set.of("caller", "newcomer"))
                    .build()));
    private TrustSnapshot held = TrustSnapshot.EMPTY;
    private ViewUpdate about = ViewUpdate.NOTHING;
    private final List<ViewUpdate> parts = new ArrayList<>();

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
        views.update(site.node("service").orElseThrow(), site, new Heartbeat(about.view(), 0, null));

        assertThat(fetch("service").changes()).extracting(TrustChange::key).containsOnly("newcomer");
        assertThat(held.allowlist()).contains("newcomer");
    }

    @Test
    void aRevokedCallersKeyringIsTakenFromTheVerifier() {
        fetch("service");
        site = site.with(TrustChange.revoke("caller"));

        assertThat(fetch("service").changes())
                .contains(TrustChange.revoke("caller"), new TrustChange.OfKeyring("a", null))
                .extracting(TrustChange::key)
                .containsOnly("caller", "a");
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

        assertThat(new TrustViewCache()
                        .update(node, views.logOf(site), released(about.view()))
                        .changes())
                .isEmpty();
        assertThat(new TrustViewCache()
                        .update(node, views.logOf(site), released("other"))
                        .whole())
                .isTrue();
    }

    @Test
    void aLargeViewComesInBoundedPartsAndAChangeBetweenThemIsNotMissed() {
        openToFleet(2500);

        fetch("service", (node, heartbeat) -> {
            if (parts.size() == 1) {
                site = site.with(TrustChange.revoke("host-0"), new TrustChange.OfNode("host-1", null));
            }
            return views.update(node, site, heartbeat);
        });

        assertThat(parts).hasSize(3).allMatch(part -> part.changes().size() <= 4 * TrustViewCache.PART + 10);
        assertHoldsFleet();
    }

    @Test
    void anInstanceThatNeverSawTheNodeSendsOnlyTheChangedCallerAndTheOwnEntries() {
        openToFleet(2500);
        fetch("service");
        site = site.with(TrustChange.revoke("stranger"));

        fetch("service", (node, heartbeat) -> new TrustViewCache().update(node, views.logOf(site), heartbeat));

        assertThat(parts)
                .singleElement()
                .satisfies(part -> assertThat(part.changes())
                        .noneMatch(change -> change.key().startsWith("host-")));
        assertThat(held.keyrings()).extracting(Keyring::name).containsExactlyInAnyOrder("a", "b");
        assertHoldsFleet();
    }

    @Test
    void aSiteWithAnotherHistoryUnderTheSameRevisionsIsNoticed() {
        openToFleet(3);
        TrustSnapshot backup = site;
        views.logOf(backup);
        site = backup.with(admitted(Node.named("lost-in-the-restore")));
        fetch("service");
        TestViews restored = new TestViews();
        restored.logOf(backup);
        site = backup.with(TrustChange.revoke("host-0"));

        fetch("service", (node, heartbeat) -> restored.update(node, site, heartbeat));

        assertHoldsFleet();
    }

    @Test
    void aCallerThatAPolicyGainsOrLosesFollowsAlthoughItsOwnEntriesAreOld() {
        fetch("service");
        site = site.with(TrustChange.put(Policy.builder("orders", SchemeName.RFC9421)
                .callers(Set.of("stranger"))
                .build()));

        fetch("service");

        assertThat(held.nodes()).extracting(Node::id).containsExactlyInAnyOrder("service", "stranger");
    }

    @Test
    void aReleasedNodeGetsItsWholeViewInOneReplyAndThenOnlyChanges() {
        openToFleet(2500);
        Node node = site.node("service").orElseThrow();
        ViewUpdate first = views.update(node, site, released(""));
        site = site.with(TrustChange.revoke("host-7"));
        ViewUpdate second = views.update(node, site, released(first.view()));

        held = second.applyTo(first.applyTo(held));

        assertThat(second.changes()).extracting(TrustChange::key).containsOnly("host-7");
        assertHoldsFleet();
    }

    @Test
    void aPolicyThatRequiresOwnKeysBringsNoSecretsAndAReleasedNodeGetsItsStandIn() {
        site = site.with(TrustChange.put(site.policy("orders").orElseThrow().toBuilder()
                .requireOwnKey(true)
                .build()));
        String current = fetch("service").view();

        TrustSnapshot rolledBack = views.update(site.node("service").orElseThrow(), site, released(current))
                .applyTo(held);

        assertThat(held.keyrings()).extracting(Keyring::name).containsExactly("b");
        assertThat(held.node("caller")).isPresent();
        assertThat(rolledBack.policy("orders").orElseThrow().callers()).isEmpty();
        assertThat(rolledBack.nodes()).extracting(Node::id).containsExactly("service");
    }

    @Test
    void deletionsThatTheLogHasForgottenStillReachNodesOfBothReleases() {
        openToFleet(10_010);
        Node node = site.node("service").orElseThrow();
        String digest = fetch("service").view();
        site = site.with(IntStream.range(0, 10_010)
                .boxed()
                .flatMap(i -> Stream.<TrustChange>of(
                        new TrustChange.OfNode("host-" + i, null), new TrustChange.OfAllowlist("host-" + i, false)))
                .toList());
        views.logOf(site);
        site = site.with(keyring("unrelated"));

        assertThat(views.update(node, site, released(digest)).whole()).isTrue();
        assertThat(fetch("service").whole()).isTrue();
        assertHoldsFleet();
    }

    @Test
    void aReleasedServersRepliesAreTakenAsTheyAre() {
        fetch("service", (node, heartbeat) -> new ViewUpdate(Standing.ADMITTED, "one", 1, true, admitted(node), null));
        fetch(
                "service",
                (node, heartbeat) -> new ViewUpdate(
                        Standing.ADMITTED, "two", 2, false, List.of(TrustChange.revoke(heartbeat.view())), null));

        assertThat(held.allowlist()).containsExactly("service");
        assertThat(held.revoked()).containsExactly("one");
    }

    private void openToFleet(int nodes) {
        site = site.with(TrustChange.put(
                        Policy.builder("orders", SchemeName.RFC9421).build()))
                .with(IntStream.range(0, nodes)
                        .boxed()
                        .flatMap(i -> admitted(Node.named("host-" + i)).stream())
                        .toList());
    }

    private void assertHoldsFleet() {
        assertThat(Set.copyOf(held.nodes())).isEqualTo(Set.copyOf(site.nodes()));
        assertThat(held.allowlist()).isEqualTo(site.allowlist());
        assertThat(held.revoked()).isEqualTo(site.revoked());
    }

    private static Heartbeat released(String digest) {
        return Json.LENIENT.read("{\"view\":\"" + digest + "\",\"revision\":0}", Heartbeat.class);
    }

    private ViewUpdate fetch(String id) {
        return fetch(id, (node, heartbeat) -> views.update(node, site, heartbeat));
    }

    private ViewUpdate fetch(String id, BiFunction<Node, Heartbeat, ViewUpdate> server) {
        ViewDownload download = new ViewDownload(id, about, held);
        parts.clear();
        do {
            Heartbeat question = Json.LENIENT.read(Json.LENIENT.bytes(download.question(null)), Heartbeat.class);
            parts.add(Json.LENIENT.read(
                    Json.EXPOSING_SECRETS.bytes(server.apply(site.node(id).orElseThrow(), question)),
                    ViewUpdate.class));
        } while (!download.take(parts.get(parts.size() - 1)));
        held = download.trust();
        about = download.result();
        return about;
    }

    private static List<TrustChange> admitted(Node node) {
        return List.of(TrustChange.put(node), TrustChange.allow(node.id()));
    }

    private static TrustChange keyring(String name) {
        return TrustChange.put(Keyring.create(name, SecretEncoding.HEX, Secret.random(), NOW));
    }
}
