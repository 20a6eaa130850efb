package dev.countersign.ejb.fleet.node;

import static dev.countersign.ejb.TestSite.ADMIN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.ticket.TicketService;
import dev.countersign.ejb.fleet.ticket.TicketSpec;
import dev.countersign.ejb.gossip.TestJoin;
import dev.countersign.ejb.gossip.TestSites;
import dev.countersign.ejb.operations.transfer.ImportService;
import dev.countersign.ejb.peer.PeerService;
import dev.countersign.ejb.peer.PeerSpec;
import dev.countersign.ejb.trust.TrustStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Suspensions at two linked sites. */
class SuspensionServiceTest {
    private static TestSites sites;
    private static TestSite east;
    private static TestSite west;

    private final String id = TestSites.unique("billing");

    @BeforeAll
    static void start(@TempDir Path folder) {
        sites = new TestSites(folder);
        east = sites.start("east", Map.of());
        west = sites.start("west", Map.of());
        sites.link(east, west);
    }

    @AfterEach
    void heal() {
        sites.heal();
    }

    @AfterAll
    static void stop() {
        sites.close();
    }

    @Test
    void noEditImportTicketOrDeletionEndsItAndNothingIsRotated() {
        admit();
        Keyring before = east.trust().keyring(id).orElseThrow();
        suspend(east, null);

        east.get(AllowlistService.class).add(ADMIN, id);
        east.get(NodeService.class).put(ADMIN, id, NodeSpec.of(null, id), true);
        east.get(ImportService.class).apply(ADMIN, ("id\n" + id).getBytes(UTF_8), null, null);
        sites.pass(Duration.ofSeconds(5));

        assertThat(admitted(east)).isFalse();
        assertThat(east.trust().allowlist()).doesNotContain(id);
        assertThat(east.trust().keyring(id).orElseThrow().versions()).isEqualTo(before.versions());
        assertThat(east.trust().keyringHolders().holdersOf(id))
                .as("it has no agent, so a rotation waits for it")
                .hasSize(1);

        east.get(NodeService.class).delete(ADMIN, id);
        new TestJoin().join(east, TestJoin.ticket(east, id));
        assertThat(admitted(east)).isFalse();
        assertThat(east.trust().allowlist())
                .as("which is what an older verifier goes by")
                .doesNotContain(id);
        east.get(SuspensionService.class).resume(ADMIN, id);
        assertThat(admitted(east)).isTrue();
    }

    @Test
    void aNodeCanBeSentBackAsItWasReadButIsNotSuspendedThatWay() {
        TicketSpec ephemeral = new TicketSpec(id, null, null, null, null, null, null, Duration.ofDays(1));
        new TestJoin().join(east, east.get(TicketService.class).create(ADMIN, ephemeral));
        suspend(east, null);
        NodeService nodes = east.get(NodeService.class);
        NodeSpec asRead = Json.STRICT.read(Json.LENIENT.bytes(nodes.get(ADMIN, id)), NodeSpec.class);

        assertThat(nodes.put(ADMIN, id, asRead).suspension()).isNotNull();

        east.get(SuspensionService.class).resume(ADMIN, id);
        assertThatThrownBy(() -> nodes.put(ADMIN, id, asRead)).hasMessageContaining("is not suspended");
    }

    @Test
    void aNodeThatIsTakenOffTheAllowlistMeanwhileStaysOff() {
        admit();
        suspend(east, null);

        east.get(AllowlistService.class).remove(ADMIN, id);
        east.get(SuspensionService.class).resume(ADMIN, id);

        assertThat(east.trust().isListed(id)).isFalse();
    }

    @Test
    void aSiteThatIsRemovedMeanwhileStaysOffTheAllowlist() {
        east.get(PeerService.class).put(ADMIN, id, new PeerSpec(null, null, null, null), true);
        suspend(east, null);

        east.get(PeerService.class).remove(ADMIN, id);
        east.get(SuspensionService.class).resume(ADMIN, id);

        assertThat(east.trust().isListed(id)).isFalse();
    }

    @Test
    void itHoldsAtEverySiteAndEndsByItself() {
        admit();
        suspend(east, Duration.ofSeconds(30));
        sites.converge();
        sites.pass(Duration.ofSeconds(29));
        assertThat(west.get(NodeService.class).get(ADMIN, id).suspension().reason())
                .isEqualTo("odd traffic");
        assertThat(List.of(admitted(east), admitted(west))).containsOnly(false);
        assertThat(TestSites.audit(west, "node.suspend", id)).hasSize(1);

        sites.pass(Duration.ofSeconds(2));
        sites.converge();

        assertThat(List.of(admitted(east), admitted(west))).containsOnly(true);
    }

    @Test
    void resumingDoesNotEndASuspensionThatItsSiteHadNotHeardOf() {
        admit();
        suspend(east, null);
        sites.converge();
        sites.network().cut("east", "west");

        sites.pass(Duration.ofSeconds(1));
        suspend(west, null);
        sites.pass(Duration.ofSeconds(1));
        east.get(SuspensionService.class).resume(ADMIN, id);
        sites.heal();

        for (TestSite site : List.of(east, west)) {
            assertThat(site.trust().suspensions()).containsKey(id);
            assertThat(site.trust().allowlist())
                    .as("which is what an older site goes by")
                    .doesNotContain(id);
        }
    }

    @Test
    void itNeedsAReasonAndANode() {
        admit();
        SuspensionService service = east.get(SuspensionService.class);

        assertThatThrownBy(() -> service.suspend(ADMIN, id, " ", null)).hasMessageContaining("reason");
        assertThatThrownBy(() -> service.suspend(ADMIN, id, "why", Duration.ZERO))
                .hasMessageContaining("1s to 365d");
        assertThatThrownBy(() -> service.suspend(ADMIN, id + "x", "why", null)).hasMessageContaining(id + "x");
        assertThatThrownBy(() -> service.resume(ADMIN, id + "x")).hasMessageContaining(id + "x");
    }

    private void admit() {
        east.get(TrustStore.class).change(ADMIN, edit -> {
            edit.apply(TrustChange.put(Keyring.create(id, SecretEncoding.HEX, Secret.random(), edit.now())));
            edit.apply(TrustChange.put(Node.named(id).withKeyring(id)));
            edit.apply(TrustChange.allow(id));
        });
    }

    private void suspend(TestSite site, Duration length) {
        site.get(SuspensionService.class).suspend(ADMIN, id, "odd traffic", length);
    }

    private boolean admitted(TestSite site) {
        return site.trust().admits(site.trust().node(id).orElseThrow());
    }
}
