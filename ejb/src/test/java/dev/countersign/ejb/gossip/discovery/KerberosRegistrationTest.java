package dev.countersign.ejb.gossip.discovery;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.ProblemException;
import dev.countersign.core.ProblemException.Kind;
import dev.countersign.core.Settings;
import dev.countersign.core.TestClock;
import dev.countersign.core.json.Json;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.peer.KemInfo;
import dev.countersign.ejb.peer.Peer;
import dev.countersign.ejb.peer.PeerRow;
import dev.countersign.ejb.peer.PeerService;
import dev.countersign.ejb.peer.PeerSource;
import dev.countersign.ejb.peer.PeerSpec;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.security.audit.AuditEntry;
import dev.countersign.ejb.security.audit.AuditFilter;
import dev.countersign.ejb.security.audit.AuditLog;
import dev.countersign.ejb.trust.TrustStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The receiving end of {@code register-kem}, with tickets from a real KDC. The timer never ticks, so no peer is called. */
class KerberosRegistrationTest {
    private static final String SELF = "self.test";
    private static final String NEIGHBOUR = "neighbour.test";
    private static final Kdc KDC = Kdc.shared();

    @TempDir
    static Path folder;

    private static TopologyServer ldap;
    private static TestSite site;

    @BeforeAll
    static void start() throws Exception {
        ldap = new TopologyServer(folder.resolve("ldap"));
        ldap.hold(SELF + " " + NEIGHBOUR, SELF + " second.test", NEIGHBOUR + " far.test");
        Map<String, String> settings = ldap.settings(SELF);
        settings.putAll(KDC.settings(SELF));
        site = new TestSite(folder.resolve("home"), settings, new TestClock());
        KDC.keytab("second.test", Kdc.REALM);
        byte[] body = body(newKeys(NEIGHBOUR));
        String token = token(NEIGHBOUR, body);
        // This call comes before the first query, and is not refused for it.
        site.get(PeerDiscovery.class).setContextRoot("");
        accept(token, body);
    }

    @AfterAll
    static void stop() {
        site.close();
        ldap.close();
    }

    private static SiteIdentity newKeys(String id) {
        return SiteKeys.generate(id).identity();
    }

    private static byte[] body(SiteIdentity keys) {
        return Json.LENIENT.bytes(KemInfo.of(keys));
    }

    private static String token(String host, byte[] body) {
        return keytab(host, Kdc.REALM).authorization(service(SELF), body);
    }

    private static SpnegoAuthenticator keytab(String host, String realm) {
        return new SpnegoAuthenticator(KDC.keytab(host, realm), host, realm);
    }

    private static String service(String host) {
        return "HTTP/" + host + "@" + Kdc.REALM;
    }

    private static void accept(String token, byte[] body) {
        site.get(KerberosRegistration.class).accept(token, body, "127.0.0.1");
    }

    private static Map<String, Peer> peers() {
        return site.get(SiteMapCache.class).map().peers();
    }

    private static List<AuditEntry> audit() {
        return site.get(AuditLog.class)
                .list(ADMIN, AuditFilter.ALL, PageRequest.FIRST)
                .items();
    }

    private static List<Object> state() {
        return List.of(site.get(TrustStore.class).revision().number(), peers(), audit());
    }

    private static void assertRefused(String token, byte[] body, Kind kind, String complaint) {
        List<Object> before = state();
        assertThatThrownBy(() -> accept(token, body))
                .hasMessageContaining(complaint)
                .isInstanceOfSatisfying(
                        ProblemException.class,
                        problem -> assertThat(problem.kind()).isEqualTo(kind));
        assertThat(state()).isEqualTo(before);
    }

    @Test
    void aNeighbourReplacesItsKeysAndThatIsAudited() {
        SiteIdentity old = peers().get(NEIGHBOUR).pinned();
        SiteIdentity next = newKeys(NEIGHBOUR);

        accept(token(NEIGHBOUR, body(next)), body(next));

        assertThat(peers().get(NEIGHBOUR).identity()).isEqualTo(next);
        assertThat(audit()).anySatisfy(entry -> {
            assertThat(List.of(entry.action(), entry.actor(), entry.subject(), entry.source()))
                    .containsExactly("peer.register", service(NEIGHBOUR), NEIGHBOUR, "127.0.0.1");
            assertThat(entry.detail()).isEqualTo("fingerprint " + next.fingerprint() + ", was " + old.fingerprint());
        });
    }

    @Test
    void aPeerByHandRegistersAndIsNotAllowlistedForIt() {
        site.get(PeerService.class).put(ADMIN, "hand.test", new PeerSpec(null, null, null, null));
        SiteIdentity keys = newKeys("hand.test");

        accept(token("hand.test", body(keys)), body(keys));

        assertThat(peers().get("hand.test").identity()).isEqualTo(keys);
        assertThat(site.trust().allowlist().contains("hand.test")).isFalse();
    }

    @Test
    void theSameHostOfATrustedRealmIsRefused() {
        byte[] body = body(newKeys(NEIGHBOUR));

        assertRefused(
                keytab(NEIGHBOUR, Kdc.OTHER_REALM).authorization(service(SELF), body),
                body,
                Kind.FORBIDDEN,
                "not 'HTTP/neighbour.test@OTHER.TEST'");
    }

    @Test
    void onePeerCannotRegisterAnother() {
        byte[] body = body(newKeys(NEIGHBOUR));

        assertRefused(token("second.test", body), body, Kind.FORBIDDEN, "Only 'HTTP/neighbour.test@EXAMPLE.TEST' may");
    }

    @Test
    void anIdThatIsNotAPeerByHandOrTopologyIsRefused() {
        site.get(TrustStore.class).change(ADMIN, edit -> {
            PeerRow.edit(edit, "gossiped.test").pin(newKeys("gossiped.test"));
            PeerRow.edit(edit, "former.test").pin(newKeys("former.test"));
            PeerRow.edit(edit, "former.test").link(PeerSource.TOPOLOGY, null);
        });
        for (String id : List.of("stranger.test", "far.test", "gossiped.test", "former.test", SELF)) {
            byte[] body = body(newKeys(id));

            assertRefused(token(id, body), body, Kind.FORBIDDEN, "is not a peer of this site");
        }
    }

    @Test
    void aTokenServesOnlyItsOwnBody() {
        String token = token(NEIGHBOUR, body(newKeys(NEIGHBOUR)));

        assertRefused(token, body(newKeys(NEIGHBOUR)), Kind.UNAUTHENTICATED, "Channel binding mismatch");
    }

    @Test
    void aTokenServesOnce() {
        byte[] body = body(newKeys(NEIGHBOUR));
        String token = token(NEIGHBOUR, body);
        accept(token, body);

        assertRefused(token, body, Kind.UNAUTHENTICATED, "replay");
    }

    @Test
    void aTokenForAnotherSiteOrNoneIsRefused() {
        byte[] body = body(newKeys(NEIGHBOUR));
        String misdirected = keytab(NEIGHBOUR, Kdc.REALM).authorization(service("second.test"), body);

        for (String token :
                new String[] {misdirected, null, "Negotiate ", "Negotiate !", "Negotiate YGA=", "Bearer x"}) {
            assertRefused(token, body, Kind.UNAUTHENTICATED, "Kerberos token");
        }
    }

    @Test
    void aMissingFieldIsNamed() {
        KemInfo all = KemInfo.of(newKeys(NEIGHBOUR));
        Map.of(
                        "node_id", new KemInfo(null, all.kemKey(), all.signingKey()),
                        "kem_public_key_der", new KemInfo(all.id(), null, all.signingKey()),
                        "gossip_signing_pub_key_der", new KemInfo(all.id(), all.kemKey(), null))
                .forEach((field, partial) -> {
                    byte[] body = Json.LENIENT.bytes(partial);
                    assertRefused(token(NEIGHBOUR, body), body, Kind.INVALID, field + " is missing");
                });
    }

    @Test
    void anotherHostsKeytabStopsTheStart() {
        Map<String, String> other = KDC.settings(NEIGHBOUR);
        Settings settings = new Settings(
                name -> other.get(name.replace("COUNTERSIGN_", "")), file -> Files.readAllBytes(Path.of(file)));

        assertThatThrownBy(() -> SpnegoAuthenticator.from(settings, SELF))
                .hasMessageContaining("with a key for " + service(SELF));
    }
}
