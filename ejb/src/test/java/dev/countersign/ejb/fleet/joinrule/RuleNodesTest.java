package dev.countersign.ejb.fleet.joinrule;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.joinrule.ClaimValues;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.joinrule.TokenClaims;
import dev.countersign.core.joinrule.TokenRefusedException;
import dev.countersign.core.joinrule.Workload;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.Suspension;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.gossip.TestJoin;
import dev.countersign.ejb.gossip.TestSites;
import dev.countersign.ejb.peer.SiteMap;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.trust.TrustStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.hibernate.Session;
import org.hibernate.SessionEventListener;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The rule of each test names its nodes by the claim {@code sub}. */
class RuleNodesTest {
    @AutoClose
    private static TestSite site;

    private final String name = TestSites.unique("shop");
    private final JoinRule rule = rule(name, name + "-{sub}");

    @BeforeAll
    static void start(@TempDir Path home) {
        site = new TestSite(home);
    }

    @BeforeEach
    void addRule() {
        change(TrustChange.put(rule));
    }

    @Test
    void anIdThatAnOpenTicketNamesIsNotTaken() throws Exception {
        TestJoin.ticket(site, name + "-db");

        assertRefused("db", site.trust(), "open ticket");

        site.clock().advance(Duration.ofDays(31));
        assertThat(admit("db").id()).isEqualTo(name + "-db");
    }

    @Test
    void anIdThatAnotherRuleNamesIsNotTaken() {
        change(TrustChange.put(rule(name + "-fixed", name + "-db")));

        assertRefused("db", site.trust(), "join rule " + name + "-fixed");
    }

    @Test
    void aSuspendedIdIsNotTaken() {
        Suspension suspension = Suspension.of("audit", null, true, site.clock().instant());
        change(new TrustChange.OfSuspension(name + "-db", suspension));

        assertRefused("db", site.trust(), "is suspended");
    }

    @Test
    void aRuleCreatesABoundedNumberOfNodesAndStillServesThose() throws Exception {
        admit("first");
        TrustSnapshot nearlyFull = site.trust()
                .with(IntStream.range(2, RuleNodes.MAX_NODES_PER_RULE)
                        .mapToObj(i -> TrustChange.put(Node.named(name + "-" + i)))
                        .toList());
        TrustSnapshot full = nearlyFull.with(TrustChange.put(Node.named(name + "-last")));

        assertThat(refusal("new", nearlyFull)).isNull();
        assertRefused("new", full, "Delete those");
        assertThat(refusal("first", full)).isNull();
    }

    @Test
    void theJoinedNodesAreReadInTwoStatementsHoweverManyThereAre() throws Exception {
        List<String> ids = new ArrayList<>();
        for (int i = 0; i < 20; i++) {
            ids.add(admit("app" + i).id());
        }

        site.get(Database.class).read(em -> {
            Session session = em.unwrap(Session.class);
            AtomicInteger statements = new AtomicInteger();
            session.addEventListeners(new SessionEventListener() {
                @Override
                public void jdbcExecuteStatementStart() {
                    statements.incrementAndGet();
                }
            });
            assertThat(RuleNodes.joined(em)).containsAll(ids);
            return assertThat(statements).hasValue(2);
        });
    }

    private static JoinRule rule(String name, String node) {
        Map<String, ClaimValues> claims = Map.of("namespace", ClaimValues.of("shop"));
        return new JoinRule(
                name, "https://issuer.example", "countersign", Map.of(), null, null, claims, node, Duration.ofHours(1));
    }

    private Workload workload(String subject) throws TokenRefusedException {
        TokenClaims claims = new TokenClaims(Map.of("namespace", "shop", "sub", subject));
        return Workload.of(rule, claims, "00", site.clock().instant().plusSeconds(60));
    }

    private Node admit(String subject) throws TokenRefusedException {
        Workload workload = workload(subject);
        return site.get(TrustStore.class)
                .edit(ADMIN, edit -> site.get(WorkloadAdmission.class).admit(edit, workload, "127.0.0.1"));
    }

    private void assertRefused(String subject, TrustSnapshot trust, String cause) {
        assertThat(refusal(subject, trust)).contains(cause);
    }

    /** Why the subject may not join under this trust, or null. */
    private String refusal(String subject, TrustSnapshot trust) {
        return site.get(Database.class)
                .read(em -> {
                    try {
                        SiteMap sites = site.get(SiteMapCache.class).map(em);
                        RuleNodes.isReady(
                                em,
                                trust,
                                sites,
                                workload(subject),
                                site.clock().instant());
                        return Optional.<String>empty();
                    } catch (TokenRefusedException e) {
                        return Optional.of(e.getMessage());
                    }
                })
                .orElse(null);
    }

    private static void change(TrustChange change) {
        site.get(TrustStore.class).change(ADMIN, edit -> edit.apply(change));
    }
}
