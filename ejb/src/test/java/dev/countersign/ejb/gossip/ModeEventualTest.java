package dev.countersign.ejb.gossip;

import static dev.countersign.ejb.TestSite.ADMIN;
import static dev.countersign.ejb.gossip.TestSites.audit;
import static dev.countersign.ejb.gossip.TestSites.unique;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Scope;
import dev.countersign.core.gossip.ReplicatedRecord;
import dev.countersign.core.join.SiteProof;
import dev.countersign.core.join.Ticket;
import dev.countersign.core.join.TicketState;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.ticket.TicketProofKeys;
import dev.countersign.ejb.fleet.ticket.TicketService;
import dev.countersign.ejb.fleet.ticket.TicketSpec;
import dev.countersign.ejb.fleet.ticket.TicketView;
import dev.countersign.ejb.peer.SiteRoute;
import dev.countersign.ejb.peer.WrappingKeyService;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.policy.PolicyService;
import dev.countersign.ejb.policy.PolicySpec;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.ScopedRole;
import dev.countersign.ejb.security.login.LoginAdministration;
import dev.countersign.ejb.security.login.LoginSessions;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tickets, their use and logouts spread by gossip. */
class ModeEventualTest {
    @AutoClose
    private static TestSites sites;

    private static TestSite east;
    private static TestSite west;

    private final String name = unique("n");

    @BeforeAll
    static void start(@TempDir Path folder) {
        sites = new TestSites(folder);
        east = sites.start("east", Map.of("SITE_MODE", "eventual"));
        west = sites.start("west", Map.of("SITE_MODE", "eventual"));
        sites.link(east, west);
        sites.converge();
    }

    @AfterEach
    void heal() {
        sites.heal();
    }

    @Test
    void aScopesTicketAndVerifierKeepTheirScopeAtAnotherSite() {
        Scope scope = Scope.parse(name + "*");
        Actor team = new Actor("team", Role.VIEWER, "", List.of(new ScopedRole(Role.ADMIN, scope)));
        east.get(PolicyService.class)
                .put(
                        team,
                        name,
                        PolicySpec.of(
                                Policy.builder(name, SchemeName.HMAC_HEADERS).build(), null));
        TicketView ticket = east.get(TicketService.class)
                .create(team, new TicketSpec(name, null, null, List.of(name), null, null, null, null));
        sites.converge();
        String hash = Ticket.parse(ticket.ticket()).hash();
        assertThat(TestSites.state(west))
                .filteredOn(ReplicatedRecord.class::isInstance)
                .extracting(record -> ((ReplicatedRecord) record).id())
                .as("the records that the first release reads")
                .doesNotContain("ticket/" + hash);

        new TestJoin().join(west, ticket);
        sites.converge();

        assertThat(List.of(east, west)).allSatisfy(site -> {
            Node node = site.trust().node(name).orElseThrow();
            assertThat(node.scope()).isEqualTo(scope);
            assertThat(node.verifies()).containsExactly(name);
        });
    }

    @Test
    void aTicketServesAnywhereAndOnce() {
        TicketView ticket = knownEverywhere();
        Ticket text = Ticket.parse(ticket.ticket());
        SiteProof proof = west.get(TicketProofKeys.class).prove(text.hash());
        assertThat(proof.proves(west.get(SiteKeyStore.class).keys().identity(), text))
                .isTrue();
        assertThat(proof.proves(SiteKeys.generate("west").identity(), text)).isFalse();

        new TestJoin().join(west, ticket);
        sites.converge();

        assertThatThrownBy(() -> new TestJoin().join(east, ticket)).hasMessageContaining("already used");
        assertThat(TestSites.state(west).toString()).doesNotContain(ticket.ticket());
    }

    @Test
    void aDoubleUseInsideTheWindowIsFlaggedAtBothSites() {
        TicketView ticket = knownEverywhere();
        sites.network().cut("east", "west");

        new TestJoin().join(east, ticket);
        new TestJoin().join(west, ticket);
        heal();

        assertThat(east.trust().node(name)).isEqualTo(west.trust().node(name));
        for (TestSite site : List.of(east, west)) {
            assertThat(audit(site, "ticket.double-use", name)).hasSize(1);
            assertThat(site.get(SiteService.class).get(ADMIN).warnings()).anyMatch(text -> text.contains(name));
            assertThat(site.get(GossipStatsCollector.class).stats().ticketsUsedTwice())
                    .isOne();
        }
    }

    @Test
    void oneKeyThatJoinsAtTwoSitesIsNoDoubleUse() {
        TicketView ticket = knownEverywhere();
        sites.network().cut("east", "west");

        new TestJoin().join(east, ticket).join(west, ticket);
        heal();

        assertThat(audit(east, "ticket.double-use", name)).isEmpty();
    }

    @Test
    void aTicketThatIsVoidedAtOneSiteIsVoidAtAll() {
        TicketView ticket = knownEverywhere();

        west.get(TicketService.class).makeVoid(ADMIN, ticket.id().toString());
        sites.converge();

        assertThatThrownBy(() -> new TestJoin().join(east, ticket)).hasMessageContaining("voided");
    }

    @Test
    void aRevocationVoidsEarlierTicketsEvenWhereItArrivesAlreadyLifted() {
        TicketView stolen = knownEverywhere();
        sites.network().cut("east", "west");
        TicketView unaware = TestJoin.ticket(west, name);

        east.get(NodeService.class).revoke(ADMIN, name);
        TicketView spare = TestJoin.ticket(east, name);
        new TestJoin().join(east, TestJoin.ticket(east, name));
        heal();

        for (TestSite site : List.of(east, west)) {
            assertThat(site.trust().revoked()).doesNotContain(name);
            assertThat(TestJoin.state(site, stolen)).isEqualTo(TicketState.VOID);
            assertThat(TestJoin.state(site, unaware)).isEqualTo(TicketState.VOID);
            assertThat(TestJoin.state(site, spare)).isEqualTo(TicketState.OPEN);
        }
    }

    @Test
    void aLogoutEndsThatUsersEarlierLoginsEverywhere() {
        LoginSessions there = west.get(LoginSessions.class);
        String earlier = logIn(west, name);
        String anothers = logIn(west, "other");

        east.get(LoginSessions.class)
                .end(east.get(LoginSessions.class).open(earlier).orElseThrow(), "");
        sites.converge();

        assertThat(there.open(earlier)).isEmpty();
        assertThat(there.open(anothers)).isPresent();
        assertThat(there.open(logIn(east, name))).isPresent();
    }

    @Test
    void anAdministratorEndsAUsersLoginsEverywhere() {
        String login = logIn(west, "ldap:ada");

        east.get(LoginAdministration.class).logOut(ADMIN, "ldap:ada", true);
        sites.converge();

        assertThat(west.get(LoginSessions.class).open(login)).isEmpty();
    }

    @Test
    void aNewWrappingKeyEndsLoginsAndTicketsEverywhere() {
        String login = logIn(east, name);
        TicketView before = knownEverywhere();
        sites.network().cut("east", "west");

        west.get(WrappingKeyService.class).replace(ADMIN, new WrappingKeyService.KeySpec(null));
        TicketView unaware = TestJoin.ticket(east, name);
        TicketView after = TestJoin.ticket(west, name);
        heal();

        for (TestSite site : List.of(east, west)) {
            assertThat(site.get(LoginSessions.class).open(login)).isEmpty();
            assertThat(TestJoin.state(site, before)).isEqualTo(TicketState.VOID);
            assertThat(TestJoin.state(site, unaware)).isEqualTo(TicketState.VOID);
        }
        new TestJoin().join(east, after);
        assertThat(west.get(LoginSessions.class).open(logIn(east, name))).isPresent();
    }

    @Test
    void theInternalRoutesAreNotFound() {
        assertThatThrownBy(() -> east.get(PeerRequestHandler.class)
                        .answer(SiteRoute.TICKET, InputStream.nullInputStream(), false))
                .isInstanceOfSatisfying(
                        ProblemException.class,
                        e -> assertThat(e.kind().status()).isEqualTo(404));
    }

    private TicketView knownEverywhere() {
        TicketView ticket = TestJoin.ticket(east, name);
        sites.converge();
        return ticket;
    }

    private static String logIn(TestSite site, String user) {
        LoginSessions logins = site.get(LoginSessions.class);
        return logins.seal(logins.start(new Actor(user, Role.VIEWER, "")));
    }
}
