package dev.countersign.ejb.fleet.heartbeat;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.seal.KemKeyPair;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.fleet.ticket.TicketService;
import dev.countersign.ejb.fleet.ticket.TicketSpec;
import dev.countersign.ejb.gossip.TestJoin;
import dev.countersign.ejb.trust.TrustStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EphemeralNodesTest {
    private static final Duration SILENCE = Duration.ofMinutes(2);

    private TestSite site;

    @Test
    void onlyASilentEphemeralNodeIsDeletedAndAnOutageDoesNotCountAsSilence(@TempDir Path home) {
        try (TestSite started = new TestSite(home)) {
            site = started;
            List.of("silent", "beating", "rejoined", "remade").forEach(id -> join(id, SILENCE));
            join("permanent", null);
            join("rejoined", null);
            site.get(NodeService.class).delete(ADMIN, "remade");
            site.get(NodeService.class).put(ADMIN, "remade", NodeSpec.of(null, null));
            pass(1);

            site.clock().advance(Duration.ofHours(1));
            pass(6);
            assertThat(site.trust().nodes()).hasSize(5);
            pass(2);

            assertThat(site.trust().nodes())
                    .extracting(Node::id)
                    .containsExactlyInAnyOrder("beating", "rejoined", "remade", "permanent");
            assertThat(site.trust().allowlist()).doesNotContain("silent");
        }
    }

    @Test
    void newKeysDoNotMakeALiveNodeLookSilent(@TempDir Path home) {
        try (TestSite started = new TestSite(home)) {
            site = started;
            join("beating", SILENCE);
            pass(8);

            // As an immediate rekey does, which drops the heartbeats of the old key.
            Node rekeyed = site.trust()
                    .node("beating")
                    .orElseThrow()
                    .withKeys(
                            SigningKey.generate().publicKey(),
                            KemKeyPair.generate().publicKey());
            site.get(TrustStore.class).change(ADMIN, edit -> edit.apply(TrustChange.put(rekeyed)));
            site.get(EphemeralNodes.class).run();

            assertThat(site.trust().node("beating")).isPresent();
        }
    }

    private void join(String id, Duration silence) {
        TicketSpec spec = new TicketSpec(id, null, null, null, null, null, null, silence);
        new TestJoin().join(site, site.get(TicketService.class).create(ADMIN, spec));
    }

    /** Steps of 20 s, each with a heartbeat of one node. */
    private void pass(int steps) {
        for (int step = 0; step < steps; step++) {
            site.clock().advance(Duration.ofSeconds(20));
            HeartbeatReport report =
                    new HeartbeatReport(UUID.randomUUID(), 1, site.clock().instant(), Duration.ofSeconds(20), Map.of());
            site.get(PresenceStore.class).record("beating", report, "10.0.0.1");
            site.get(PresenceStore.class).flush();
            site.get(EphemeralNodes.class).run();
        }
    }
}
