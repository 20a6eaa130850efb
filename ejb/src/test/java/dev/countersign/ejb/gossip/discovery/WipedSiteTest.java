package dev.countersign.ejb.gossip.discovery;

import static dev.countersign.ejb.TestSite.ADMIN;
import static dev.countersign.ejb.gossip.TestSites.waiting;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.health.PeerState;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.node.AllowlistService;
import dev.countersign.ejb.gossip.PeerLinks;
import dev.countersign.ejb.gossip.SiteService;
import dev.countersign.ejb.gossip.TestNetwork;
import dev.countersign.ejb.gossip.TestSites;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.peer.PeerService;
import dev.countersign.ejb.peer.PeerView;
import dev.countersign.ejb.peer.SiteRoute;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.platform.site.WrappingKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sites that find each other with no administrator, through a real KDC and an LDAP server. */
class WipedSiteTest {
    private static final String EAST = "east.test";
    private static final String WEST = "west.test";
    private static final String PLAIN = "plain.test";

    @TempDir
    Path folder;

    private TopologyServer ldap;
    private TestSites sites;

    @BeforeEach
    void open() throws Exception {
        ldap = new TopologyServer(folder.resolve("ldap"));
        ldap.hold(EAST + " " + WEST, EAST + " " + PLAIN);
        sites = new TestSites(folder);
        sites.network().undeploy(PLAIN);
    }

    @AfterEach
    void close() {
        sites.close();
        ldap.close();
    }

    private TestSite start(String id, Map<String, String> more) {
        Map<String, String> settings = ldap.settings(id);
        settings.put("TOPOLOGY_URL", sites.network().url(id, "{host}"));
        settings.putAll(more);
        return sites.start(id, settings);
    }

    private static TestSite discover(TestSite site) {
        site.get(PeerDiscovery.class).setContextRoot("");
        waiting().until(() -> !site.get(PeerDiscovery.class).isPending());
        site.get(PeerLinks.class).run();
        return site;
    }

    private static PeerView peer(TestSite site, String id) {
        return site.get(PeerService.class).get(ADMIN, id);
    }

    private static SiteIdentity keys(TestSite site) {
        return site.get(SiteKeyStore.class).keys().identity();
    }

    private List<TestNetwork.Call> calls(SiteRoute route, String from, String to) {
        return sites.network().calls(route).stream()
                .filter(call -> call.from().equals(from) && call.to().equals(to))
                .toList();
    }

    private void wipe(String id) throws IOException {
        sites.stop(id);
        Files.move(folder.resolve(id), folder.resolve("lost"));
    }

    @Test
    void aWipedSiteReturnsByItself() throws IOException {
        Map<String, String> westKerberos = Kdc.shared().settings(WEST);
        TestSite east = start(EAST, Kdc.shared().settings(EAST));
        TestSite west = start(WEST, westKerberos);
        west.get(KeyringService.class).put(ADMIN, "orders", KeyringSpec.GENERATED);
        // A container would have said this before it served any call.
        west.get(PeerDiscovery.class).setContextRoot("");
        discover(east);
        discover(west);
        sites.converge();
        String wrappingKey = east.get(WrappingKey.class).id();
        SiteIdentity lostKeys = keys(west);

        wipe(WEST);
        east.get(AllowlistService.class).add(ADMIN, "meanwhile");
        TestSite reborn = discover(start(WEST, westKerberos));

        // East takes the new keys at once, but has registered its own within the last minute.
        waiting().until(() -> keys(reborn).fingerprint().equals(peer(east, WEST).fingerprint()));
        sites.clock().advance(Duration.ofSeconds(59));
        int sent = calls(SiteRoute.SYNC, EAST, WEST).size();
        waiting().until(() -> calls(SiteRoute.SYNC, EAST, WEST).size() >= sent + 3);
        assertThat(calls(SiteRoute.SYNC, EAST, WEST).get(sent + 2).status()).isEqualTo(401);
        assertThat(calls(SiteRoute.REGISTER_KEM, EAST, WEST)).hasSize(1);
        assertThat(reborn.trust().keyring("orders")).isEmpty();

        sites.clock().advance(Duration.ofSeconds(1));
        sites.converge();

        assertThat(calls(SiteRoute.REGISTER_KEM, EAST, WEST)).hasSize(2);
        assertThat(reborn.trust().keyring("orders"))
                .isPresent()
                .isEqualTo(east.trust().keyring("orders"));
        assertThat(reborn.trust().allowlist().contains("meanwhile")).isTrue();
        assertThat(reborn.get(WrappingKey.class).id()).isEqualTo(wrappingKey);
        assertThat(TestSites.audit(east, "peer.register", WEST))
                .anyMatch(entry ->
                        entry.detail().endsWith(keys(reborn).fingerprint() + ", was " + lostKeys.fingerprint()));
        waiting().until(() -> peer(east, WEST).state() == PeerState.IN_SYNC);

        // The neighbour that answers 404 was passed over all along.
        assertThat(peer(east, PLAIN).state()).isEqualTo(PeerState.ABSENT);
        assertThat(peer(east, PLAIN).gossip().errors()).isZero();
        assertThat(calls(SiteRoute.REGISTER_KEM, EAST, PLAIN)).isEmpty();
        assertThat(east.get(SiteService.class).get(ADMIN).links()).containsOnlyKeys(EAST, WEST);
        assertThat(east.get(SiteService.class).get(ADMIN).warnings()).isEmpty();
    }

    @Test
    void withoutAKeytabASiteWarnsAndWaitsToBeSeededByHand() {
        TestSite east = discover(start(EAST, Map.of()));
        TestSite west = discover(start(WEST, Map.of()));

        waiting()
                .untilAsserted(
                        () -> assertThat(east.get(SiteService.class).get(ADMIN).warnings())
                                .anyMatch(text -> text.contains("'west.test': there is no COUNTERSIGN_KEYTAB")));
        assertThat(peer(east, WEST).state()).isEqualTo(PeerState.NO_KEYS);
        assertThat(sites.network().calls(SiteRoute.REGISTER_KEM)).isEmpty();
        assertThat(sites.network().calls(SiteRoute.SYNC)).isEmpty();

        sites.link(east, west);
        sites.converge();
        waiting().until(() -> east.get(SiteService.class).get(ADMIN).warnings().isEmpty());
    }

    @Test
    void theFirstRoundWaitsForTheFirstQuery() {
        TestSite east = start(EAST, Map.of());
        TestSite other = sites.start("other", Map.of());
        sites.link(east, other);

        waiting()
                .until(() -> calls(SiteRoute.SYNC, "other", EAST).size() >= 1
                        && peer(other, EAST).gossip().roundsSkipped() >= 3);
        assertThat(calls(SiteRoute.SYNC, EAST, "other")).isEmpty();

        discover(east);
        waiting().until(() -> !calls(SiteRoute.SYNC, EAST, "other").isEmpty());
    }
}
