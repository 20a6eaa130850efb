package dev.countersign.ejb.gossip;

import static dev.countersign.ejb.TestSite.ADMIN;
import static dev.countersign.ejb.gossip.TestSites.unique;
import static dev.countersign.ejb.gossip.TestSites.waiting;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.Capabilities;
import dev.countersign.core.gossip.CreationId;
import dev.countersign.core.gossip.Delta;
import dev.countersign.core.gossip.EntryId;
import dev.countersign.core.gossip.SyncCursors;
import dev.countersign.core.gossip.TrustEntry;
import dev.countersign.core.health.PeerState;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionState;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.PolicyCompatibility;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.trust.LogicalTimestamp;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.node.AllowlistService;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.keyring.rotation.NewVersion;
import dev.countersign.ejb.keyring.rotation.RotationService;
import dev.countersign.ejb.peer.PeerService;
import dev.countersign.ejb.peer.PeerSource;
import dev.countersign.ejb.peer.PeerStats;
import dev.countersign.ejb.peer.PeerView;
import dev.countersign.ejb.peer.SiteRoute;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.policy.PolicyService;
import dev.countersign.ejb.policy.PolicySpec;
import dev.countersign.ejb.trust.NodeRow;
import dev.countersign.ejb.trust.TrustStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A hub and two spokes, in the default mode. */
class GossipTest {
    @AutoClose
    private static TestSites sites;

    private static TestSite hub;
    private static TestSite east;
    private static TestSite west;

    private final String name = unique("n");

    @BeforeAll
    static void start(@TempDir Path folder) {
        sites = new TestSites(folder);
        hub = sites.start("hub", Map.of());
        east = sites.start("east", Map.of());
        west = sites.start("west", Map.of());
        sites.link(hub, east);
        sites.link(hub, west);
        sites.converge();
    }

    @AfterEach
    void heal() {
        sites.heal();
        for (TestSite site : List.of(hub, east, west)) {
            waiting()
                    .until(() -> site.get(SiteService.class).get(ADMIN).peers().stream()
                            .noneMatch(peer -> peer.state() == PeerState.FAILING));
        }
        // Whatever a test did, the sites fall silent after it.
        awaitSkipped(2);
    }

    @Test
    void aRestrictionTravelsBesideItsStandInAndIsLiftedByACurrentSite() {
        Policy restricted = Policy.builder(name, SchemeName.RFC9421)
                .requireOwnKey(true)
                .bodyLimit(1L << 32)
                .build();
        east.get(PolicyService.class).put(ADMIN, name, PolicySpec.of(restricted, null));
        sites.converge();

        assertThat(west.trust().policy(name)).contains(restricted);
        assertThat(hub.get(TrustStore.class)
                        .edit(ADMIN, edit -> edit.trustState().deltaFor("", SyncCursors.NEW, null))
                        .entries())
                .extracting(TrustEntry::change)
                .contains(TrustChange.put(PolicyCompatibility.seenBy(restricted, Capabilities.NONE)))
                .doesNotContain(TrustChange.put(restricted));

        Policy plain = Policy.builder(name, SchemeName.RFC9421).build();
        west.get(PolicyService.class).put(ADMIN, name, PolicySpec.of(plain, null));
        sites.converge();
        assertThat(east.trust().policy(name)).contains(plain);
    }

    @Test
    void anEditThatArrivesWithoutTheFullPolicyRemovesNoRestriction() {
        Policy restricted =
                Policy.builder(name, SchemeName.RFC9421).requireOwnKey(true).build();
        east.get(PolicyService.class).put(ADMIN, name, PolicySpec.of(restricted, null));
        sites.converge();

        TrustChange open = TrustChange.put(
                Policy.builder(name, SchemeName.RFC9421).mode(Mode.OFF).build());
        hub.get(TrustStore.class).change(ADMIN, edit -> {
            TrustEntry entry = edit.trustState().find(EntryId.of(open)).orElseThrow();
            TrustEntry edited =
                    TrustEntry.edited(entry, open, new LogicalTimestamp(0, "older"), new CreationId("older", 1));
            edit.trustState().merge("older", new Delta(0, 1, false, 0, false, List.of(edited), List.of()));
            hub.get(GossipPreparation.class).run(edit);
        });
        assertThat(hub.trust().policy(name)).contains(restricted);
        sites.converge();

        assertThat(west.trust().policy(name)).contains(restricted);
        assertThat(TestSites.audit(hub, "gossip.conflict", name)).hasSize(1);
    }

    @Test
    void everyKindOfEntryCrossesTheHubAndSecretsStayHidden() {
        String secret = "0123456789abcdef-" + name + "-0123456789abcdef";
        east.get(KeyringService.class).put(ADMIN, name, new KeyringSpec(secret, null, false, null, null, null, null));
        east.get(NodeService.class).put(ADMIN, name, NodeSpec.of(null, name));
        east.get(AllowlistService.class).add(ADMIN, name);
        east.get(PolicyService.class)
                .put(ADMIN, name, Json.LENIENT.read("{\"mode\":\"soft\",\"schemes\":[\"rfc9421\"]}", PolicySpec.class));
        sites.converge();

        assertThat(west.trust().node(name)).isPresent().isEqualTo(east.trust().node(name));
        assertThat(west.trust().policy(name)).isPresent().isEqualTo(east.trust().policy(name));
        assertThat(west.trust().allowlist()).contains(name);
        assertThat(keyring(west).primary().secret().exposeBytes()).isEqualTo(secret.getBytes(ISO_8859_1));
        assertThat(sites.network().calls(SiteRoute.SYNC))
                .allSatisfy(call ->
                        assertThat(text(call.request()) + text(call.reply())).doesNotContain(name));
        // A stored secret starts with the id of the master key that it is under.
        assertThat(stored(west))
                .doesNotContain(name)
                .doesNotStartWith(stored(east).substring(0, 6));
    }

    @Test
    void spokesLearnEachOthersKeysAndDoNotCallEachOther() {
        PeerView learnt = east.get(PeerService.class).get(ADMIN, "west");

        assertThat(learnt.fingerprint())
                .isEqualTo(west.get(SiteService.class).get(ADMIN).fingerprint());
        assertThat(learnt.source()).isEqualTo(PeerSource.GOSSIP);
        assertThat(learnt.state()).isEqualTo(PeerState.INDIRECT);
    }

    @Test
    void roundsAreSkippedWhileNothingChangesAndOneChangeTravelsAlone() {
        east.get(TrustStore.class)
                .change(ADMIN, edit -> IntStream.range(0, 200).forEach(i -> edit.apply(TrustChange.allow(name + i))));
        sites.converge();
        awaitSkipped(3);
        sites.network().forgetCalls();

        awaitSkipped(5);
        assertThat(sites.network().calls(SiteRoute.SYNC)).isEmpty();

        east.get(AllowlistService.class).add(ADMIN, name);
        sites.converge();
        assertThat(sites.network().calls(SiteRoute.SYNC))
                .isNotEmpty()
                .allSatisfy(call -> assertThat(call.request()).hasSizeLessThan(3000));
    }

    @Test
    void aPartitionHealsAndRevocationAndRetirementWin() {
        hub.get(KeyringService.class).put(ADMIN, name, KeyringSpec.GENERATED);
        hub.get(RotationService.class).stage(ADMIN, name, new NewVersion(null, false));
        hub.get(NodeService.class).put(ADMIN, name, NodeSpec.of(null, null));
        hub.get(AllowlistService.class).add(ADMIN, name);
        sites.converge();
        sites.network().cut("hub", "east", "west");

        east.get(NodeService.class).revoke(ADMIN, name);
        east.get(RotationService.class).retire(ADMIN, name, 2, true);
        sites.clock().advance(Duration.ofSeconds(10));
        west.get(NodeService.class).put(ADMIN, name, new NodeSpec(null, null, "admin", null, null, null));
        west.get(RotationService.class).promote(ADMIN, name, 2, true);
        west.get(AllowlistService.class).add(ADMIN, name + "-west");
        waiting().until(() -> east.get(PeerService.class).get(ADMIN, "hub").state() == PeerState.FAILING);
        sites.clock().advance(Duration.ofSeconds(10));
        assertThat(stats(east, "hub").lagSeconds()).isGreaterThanOrEqualTo(10);
        assertThat(west.trust().revoked()).doesNotContain(name);

        heal();
        for (TestSite site : List.of(hub, east, west)) {
            assertThat(site.trust().revoked()).contains(name);
            assertThat(site.trust().allowlist()).contains(name + "-west");
            assertThat(keyring(site).require(2).state()).isEqualTo(VersionState.RETIRED);
            assertThat(keyring(site).primary().number()).isOne();
        }
        assertThat(stats(east, "hub").lagSeconds()).isZero();
    }

    @Test
    void rivalVersionsOfOneKeyringBothSurvive() {
        hub.get(KeyringService.class).put(ADMIN, name, KeyringSpec.GENERATED);
        sites.converge();
        sites.network().cut("hub", "east", "west");
        List<SecretVersion> rivals = List.of(east, west).stream()
                .map(site -> {
                    site.get(RotationService.class).stage(ADMIN, name, new NewVersion(null, false));
                    return keyring(site).newest();
                })
                .toList();

        heal();

        assertThat(keyring(hub).accepted())
                .extracting(SecretVersion::secret)
                .contains(rivals.get(0).secret(), rivals.get(1).secret());
        assertThat(keyring(east)).isEqualTo(keyring(west));
    }

    @Test
    void aSiteThatWasAwayLongerThanTheTombstoneBringsNothingBack() {
        hub.get(NodeService.class).put(ADMIN, name, NodeSpec.of(null, null));
        sites.converge();
        sites.network().cut("west", "hub");
        hub.get(NodeService.class).delete(ADMIN, name);
        sites.converge(hub, east);
        sites.pass(Duration.ofDays(31));
        NodeRow tombstone = hub.get(Database.class).read(em -> em.find(NodeRow.class, name));
        assertThat(tombstone).isNull();
        west.get(NodeService.class).put(ADMIN, name, new NodeSpec(null, null, "admin", null, null, null));

        heal();

        assertThat(List.of(hub, east, west))
                .allMatch(site -> site.trust().node(name).isEmpty());
    }

    @Test
    void aReplyThatIsAlteredOrAnswersAnotherRequestIsNotMerged() {
        sites.network().delay("hub", "east", Duration.ofMinutes(5));
        hub.get(AllowlistService.class).add(ADMIN, name);
        AtomicReference<byte[]> genuine = new AtomicReference<>();
        sites.network().alterReplies("east", "hub", reply -> {
            if (genuine.compareAndSet(null, reply.clone())) {
                reply[reply.length / 2] ^= 1;
                return reply;
            }
            return genuine.get();
        });

        east.get(AllowlistService.class).add(ADMIN, name + "-east");

        waiting()
                .until(
                        () -> east.get(PeerService.class).get(ADMIN, "hub").lastError(),
                        error -> error != null && error.contains("answers another request"));
        assertThat(east.trust().allowlist()).doesNotContain(name);
    }

    @Test
    void aSlowPeerDelaysNoOther() {
        sites.network().delay("hub", "east", Duration.ofMinutes(5));
        sites.network().delay("east", "hub", Duration.ofMinutes(5));

        for (int i = 0; i < 3; i++) {
            hub.get(AllowlistService.class).add(ADMIN, name + i);
            sites.converge(hub, west);
        }

        assertThat(east.trust().allowlist()).doesNotContain(name + 0);
        assertThat(hub.get(PeerService.class).get(ADMIN, "east").lastError()).isNull();
    }

    @Test
    void aSiteThatNobodyCallsAsksForNews() {
        sites.pin(hub, east, null);
        try {
            // The reply to this change tells it that the hub has stopped calling.
            east.get(AllowlistService.class).add(ADMIN, name + "-east");
            sites.converge();
            hub.get(AllowlistService.class).add(ADMIN, name);

            waiting().until(() -> east.trust().allowlist().contains(name));
        } finally {
            sites.link(hub, east);
        }
    }

    private static void awaitSkipped(int rounds) {
        long before = stats(east, "hub").roundsSkipped();
        waiting().until(() -> stats(east, "hub").roundsSkipped() >= before + rounds);
    }

    private static PeerStats stats(TestSite site, String peer) {
        return site.get(GossipStatsCollector.class).stats().peers().get(peer);
    }

    private Keyring keyring(TestSite site) {
        return site.trust().keyring(name).orElseThrow();
    }

    private String stored(TestSite site) {
        return text(site.get(Database.class)
                .read(em -> em.createQuery("select secret from SecretVersionRow where id = :id", byte[].class)
                        .setParameter("id", keyring(site).primary().id())
                        .getSingleResult()));
    }

    private static String text(byte[] bytes) {
        return new String(bytes, ISO_8859_1);
    }
}
