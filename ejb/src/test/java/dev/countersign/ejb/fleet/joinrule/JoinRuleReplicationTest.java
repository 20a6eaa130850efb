package dev.countersign.ejb.fleet.joinrule;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.gossip.Delta;
import dev.countersign.core.gossip.SyncCursors;
import dev.countersign.core.joinrule.Workload;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.gossip.TestSites;
import dev.countersign.ejb.trust.TrustStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Join rules between two sites. */
class JoinRuleReplicationTest {
    @Test
    void rulesTravelInRecordsWithoutTheirBearerTokenAndADeletionWins(@TempDir Path folder) throws Exception {
        try (TestSites sites = new TestSites(folder);
                TestIssuer issuer = new TestIssuer(folder.resolve("issuer"))) {
            TestSite east = sites.start("east", Map.of());
            TestSite west = sites.start("west", Map.of());
            sites.link(east, west);
            put(east, issuer.rule("app-{sub}", Map.of("bearerToken", "s3cret")));
            admit(east, issuer);
            sites.converge();

            assertThat(west.trust().joinRule("r"))
                    .isPresent()
                    .isEqualTo(east.trust().joinRule("r"));
            assertThat(west.get(JoinRuleService.class).get(ADMIN, "r").hasBearerToken())
                    .isNull();
            assertThat(admit(west, issuer).id()).isEqualTo("app-billing");
            Delta sent = east.get(TrustStore.class)
                    .edit(ADMIN, edit -> edit.trustState().deltaFor("", SyncCursors.NEW, null));
            assertThat(sent.entries()).noneMatch(entry -> entry.change() instanceof TrustChange.OfJoinRule);
            assertThat(sent.notes().toString()).doesNotContain("s3cret");

            sites.network().cut("east", "west");
            east.get(JoinRuleService.class).delete(ADMIN, "r");
            sites.pass(Duration.ofSeconds(1));
            put(west, issuer.rule("app-{sub}", Map.of("lifetime", "2h")));
            sites.heal();

            assertThat(List.of(east, west))
                    .allMatch(site -> site.trust().joinRule("r").isEmpty());
            put(west, issuer.rule("again", Map.of()));
            sites.converge();
            assertThat(east.get(JoinRuleService.class).get(ADMIN, "r"))
                    .returns("again", JoinRuleSpec::node)
                    .returns(null, JoinRuleSpec::hasBearerToken);
        }
    }

    private static void put(TestSite site, JoinRuleSpec rule) {
        site.get(JoinRuleService.class).put(ADMIN, "r", rule);
    }

    private static Node admit(TestSite site, TestIssuer issuer) throws Exception {
        WorkloadAdmission admission = site.get(WorkloadAdmission.class);
        Workload workload = admission.check("r", issuer.token(site.clock(), Map.of()), "127.0.0.1");
        return site.get(TrustStore.class).edit(ADMIN, edit -> admission.admit(edit, workload, "127.0.0.1"));
    }
}
