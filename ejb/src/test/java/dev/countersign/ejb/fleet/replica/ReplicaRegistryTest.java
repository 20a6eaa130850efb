package dev.countersign.ejb.fleet.replica;

import static dev.countersign.ejb.TestSite.ADMIN;
import static dev.countersign.ejb.gossip.TestSites.unique;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.fleet.node.ReplicaService;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.trust.TrustStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplicaRegistryTest {
    @AutoClose
    private static TestSite site;

    private final String name = unique("billing");

    @BeforeAll
    static void start(@TempDir Path home) {
        site = new TestSite(home);
    }

    @BeforeEach
    void addRule() {
        site.get(KeyringService.class).put(ADMIN, name, KeyringSpec.GENERATED);
        site.get(NodeService.class).put(ADMIN, name, NodeSpec.of(null, name));
        TestPlatform.putRule(site, name, "shop:*");
    }

    @Test
    void aRuleHoldsABoundedNumberOfReplicasAndTokensAndStillRenewsThem() {
        String token = token();
        TestReplica first = new TestReplica().join(site, name, token);
        try {
            fill(
                    "replica",
                    "id",
                    ReplicaRegistry.MAX_REPLICAS_PER_RULE - 1,
                    "node, rule_name, matched, workload, subject, label, source, public_key, '', joined, last_call, expires, true, first_report, heartbeats");
            join();
            assertRefused(() -> join());

            site.get(Database.class)
                    .write(em -> em.createQuery("delete from UsedTokenRow where ruleName = ?1 and replica <> ?2")
                            .setParameter(1, name)
                            .setParameter(2, first.id())
                            .executeUpdate());
            fill(
                    "used_platform_token",
                    "hash",
                    ReplicaRegistry.MAX_TOKENS_PER_RULE - 1,
                    "replica, rule_name, workload, expires");
            first.join(site, name, token());
            assertRefused(() -> first.join(site, name, token()));
            first.join(site, name, token);
        } finally {
            site.clock().advance(Duration.ofMinutes(15));
            site.get(ReplicaRegistry.class).run();
        }
    }

    @Test
    void replicasThatComeAndGoLeaveNoRows() {
        join().beat(site);
        long revision = site.get(TrustStore.class).revision().number();
        List<Long> before = counts(
                "PresenceRow", "GrantRow", "NodeRow", "AuditRow where action like 'node%' or action like 'replica%'");

        for (int i = 0; i < 10; i++) {
            TestReplica replica = join().beat(site);
            if (i % 2 == 0) {
                replica.leave(site);
            }
        }
        assertThat(counts("ReplicaRow", "UsedTokenRow")).containsExactly(11L, 11L);
        site.clock().advance(Duration.ofMinutes(15));
        site.get(ReplicaRegistry.class).run();

        assertThat(site.get(TrustStore.class).revision().number()).isEqualTo(revision);
        assertThat(counts("ReplicaRow", "UsedTokenRow")).containsOnly(0L);
        assertThat(counts(
                        "PresenceRow",
                        "GrantRow",
                        "NodeRow",
                        "AuditRow where action like 'node%' or action like 'replica%'"))
                .isEqualTo(before);
    }

    @Test
    void revokingAJobStoresNoBarForEachOfItsTokens() {
        TestReplica replica = new TestReplica();
        for (int i = 0; i < 5; i++) {
            replica.join(site, name, TestPlatform.token(site.clock(), Map.of("run_id", name)));
        }
        String bars = "ReplicatedRecordRow where id like 'barred-workload/%'";
        long before = counts(bars).get(0);
        try {
            site.get(ReplicaService.class).revoke(ADMIN, name, replica.id());

            // One for its key and one for its run.
            assertThat(counts(bars)).containsExactly(before + 2);
        } finally {
            site.clock().advance(Duration.ofMinutes(15));
            site.get(ReplicaRegistry.class).run();
        }
    }

    /** Copies the rule's one row until it has this many. Each round puts a letter of its own before the keys. */
    private void fill(String table, String key, int total, String otherColumns) {
        char letter = 'g';
        for (int rows = 1; rows < total; rows *= 2) {
            String copy = "insert into %s select '%s' || left(%s, 30), %s from %s where rule_name = '%s' limit %d"
                    .formatted(table, letter++, key, otherColumns, table, name, Math.min(rows, total - rows));
            site.get(Database.class).write(em -> em.createNativeQuery(copy).executeUpdate());
        }
    }

    private static List<Long> counts(String... tables) {
        return site.get(Database.class)
                .read(em -> Stream.of(tables)
                        .map(table -> em.createQuery("select count(*) from " + table, Long.class)
                                .getSingleResult())
                        .toList());
    }

    private TestReplica join() {
        return new TestReplica().join(site, name, token());
    }

    private static String token() {
        return TestPlatform.token(site.clock(), Map.of());
    }

    private static void assertRefused(ThrowingCallable call) {
        assertThatThrownBy(call).hasMessageContaining("The join was refused");
    }
}
