package dev.countersign.ejb.gossip;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.rejection.Activity;
import dev.countersign.core.rejection.PolicyCount;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.fleet.ticket.TicketService;
import dev.countersign.ejb.fleet.ticket.TicketSpec;
import dev.countersign.ejb.fleet.ticket.TicketView;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.keyring.rotation.NewVersion;
import dev.countersign.ejb.keyring.rotation.RotationService;
import dev.countersign.ejb.operations.rejection.TrafficHistory;
import dev.countersign.ejb.policy.PolicyService;
import dev.countersign.ejb.trust.TrustStore;
import dev.countersign.ejb.verification.ActivityWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What one site decides about a policy, a holder or a ticket means the same at another. */
class EvidenceAcrossSitesTest {
    @AutoClose
    private static TestSites sites;

    private static TestSite east;
    private static TestSite west;

    private final String name = TestSites.unique("n");

    @BeforeAll
    static void start(@TempDir Path folder) {
        sites = new TestSites(folder);
        east = sites.start("east", Map.of("SITE_MODE", "eventual"));
        west = sites.start("west", Map.of("SITE_MODE", "eventual"));
        sites.link(east, west);
        sites.converge();
    }

    @Test
    void aPolicyThatIsMadeAgainInheritsNoCountsWhereBothChangesArriveTogether() {
        putPolicy(SchemeName.RFC9421);
        sites.converge();
        west.get(ActivityWriter.class).write(new Activity(List.of(), List.of(new PolicyCount(name, 7, 0, 0, 0))));
        putPolicy(SchemeName.HMAC_HEADERS);
        sites.converge();
        assertThat(acceptedAtWest()).isEqualTo(7);

        sites.network().cut("east", "west");
        east.get(PolicyService.class).delete(ADMIN, name);
        putPolicy(SchemeName.HMAC_HEADERS);
        sites.heal();

        assertThat(acceptedAtWest()).isZero();
    }

    @Test
    void aConfirmationKeepsItsTime() {
        east.get(KeyringService.class).put(ADMIN, name, KeyringSpec.GENERATED);
        east.get(NodeService.class).put(ADMIN, name, NodeSpec.of(null, name), true);
        east.get(RotationService.class).stage(ADMIN, name, NewVersion.GENERATED);
        sites.clock().advance(Duration.ofSeconds(5));
        east.get(RotationService.class).confirm(ADMIN, name, name, 2);
        sites.converge();

        Keyring keyring = west.trust().keyring(name).orElseThrow();
        assertThat(keyring.rotation().confirmation(name, keyring.newest()))
                .contains(sites.clock().instant());
    }

    @Test
    void anExactTicketTakesAKeyringAwayAtAnotherSite() {
        east.get(KeyringService.class).put(ADMIN, name, KeyringSpec.GENERATED);
        east.get(NodeService.class).put(ADMIN, name, NodeSpec.of(null, name));
        TicketView ticket = east.get(TicketService.class)
                .create(ADMIN, new TicketSpec(name, null, null, null, null, null, true, null));
        sites.converge();

        new TestJoin().join(west, ticket);

        assertThat(west.trust().node(name).orElseThrow().keyring()).isNull();
    }

    private void putPolicy(SchemeName scheme) {
        east.get(TrustStore.class)
                .change(
                        ADMIN,
                        edit -> edit.apply(
                                TrustChange.put(Policy.builder(name, scheme).build())));
    }

    private long acceptedAtWest() {
        return west.get(TrafficHistory.class).latest(ADMIN, name, Duration.ofHours(1), 2).stream()
                .mapToLong(TrafficHistory.Tally::accepted)
                .sum();
    }
}
