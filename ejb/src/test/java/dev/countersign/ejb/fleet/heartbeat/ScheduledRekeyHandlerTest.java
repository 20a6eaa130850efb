package dev.countersign.ejb.fleet.heartbeat;

import static dev.countersign.ejb.gossip.TestSites.unique;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.client.Heartbeats;
import dev.countersign.client.NodeClient;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeView;
import dev.countersign.ejb.gossip.TestSites;
import dev.countersign.ejb.trust.TrustStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real clients at two linked sites. */
class ScheduledRekeyHandlerTest {
    private static final Duration AGE = Duration.ofSeconds(1);

    @AutoClose
    private static TestSites sites;

    @AutoClose
    private static NodeRoutes east;

    @AutoClose
    private static NodeRoutes west;

    private final String name = unique("caller");

    @TempDir
    Path folder;

    private NodeClient caller;
    private NodeKey first;

    @BeforeAll
    static void start(@TempDir Path homes) throws IOException {
        sites = new TestSites(homes);
        east = new NodeRoutes(sites.start("east", Map.of()));
        west = new NodeRoutes(sites.start("west", Map.of()));
        sites.link(east.site, west.site);
        sites.converge();
    }

    @BeforeEach
    void join() {
        caller = east.join(folder, name);
        first = key();
        east.site
                .get(TrustStore.class)
                .change(
                        TestSite.ADMIN,
                        edit -> edit.apply(TrustChange.put(Policy.builder(name, SchemeName.RFC9421)
                                .callers(Set.of(name))
                                .build())));
        sites.converge();
    }

    @Test
    void theNodeSwitchesOnceTheVerifiersOfEverySiteHaveItsNewKey() {
        NodeClient near = east.join(folder, name + "-near", name);
        NodeClient far = west.join(folder, name + "-far", name);
        List<Heartbeats> verifiers = List.of(heartbeats(near), heartbeats(far));
        verifiers.forEach(Heartbeats::beat);
        Instant pinned = view().keySince();

        step();
        step();
        assertThat(key()).isEqualTo(first);
        assertThat(view().rekey().waitingFor())
                .containsExactly(
                        "verifier '" + near.id() + "' has not confirmed the new key",
                        "at site 'west', verifier '" + far.id() + "' has not confirmed the new key");

        // The first heartbeat fetches the key, and the second confirms it.
        verifiers.forEach(Heartbeats::beat);
        step();
        assertThat(key()).isEqualTo(first);
        verifiers.forEach(Heartbeats::beat);
        step();

        assertThat(key()).isNotEqualTo(first);
        assertThat(view().fingerprint()).isEqualTo(key().fingerprint());
        assertThat(view().keySince()).isAfter(pinned);
        assertThat(view().rekey().previous()).isEqualTo(first.fingerprint());
        for (TrustSnapshot trust : List.of(
                near.state().trust(),
                far.state().trust(),
                west.site.trust(),
                near.refresh().trust())) {
            assertThat(List.of(first, key()))
                    .allMatch(key -> trust.node(name)
                            .orElseThrow()
                            .acceptsKey(key, sites.clock().instant()));
        }
    }

    @Test
    void aRevokedNodeKeepsNoAnnouncedKeyWhenATicketAdmitsItAgain() {
        step();
        assertThat(view().rekey().announced()).isNotNull();

        east.site.get(NodeService.class).revoke(TestSite.ADMIN, name);
        assertThat(view().rekey()).isNull();
        NodeClient again = east.join(folder.resolve("again"), name);

        assertThat(east.site.trust().node(name).orElseThrow().knownKeys())
                .containsExactly(again.signingKey().publicKey());
    }

    /** Lets the sites report to each other, and then runs one heartbeat of a new process of the caller. */
    private void step() {
        sites.converge();
        sites.pass(Duration.ofSeconds(2));
        sites.converge();
        heartbeats(caller).rekeyEvery(AGE).beat();
    }

    private static Heartbeats heartbeats(NodeClient node) {
        return node.heartbeats(Duration.ofMinutes(1), state -> {});
    }

    private NodeKey key() {
        return caller.signingKey().publicKey();
    }

    private NodeView view() {
        return east.site.get(NodeService.class).get(TestSite.ADMIN, name);
    }
}
