package dev.countersign.ejb.fleet.heartbeat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.countersign.core.heartbeat.NodeHealth;
import dev.countersign.core.heartbeat.ViewUpdate;
import dev.countersign.core.node.Node;
import dev.countersign.core.seal.SealedMessage;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.fleet.ticket.TicketService;
import dev.countersign.ejb.fleet.ticket.TicketSpec;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.site.BackgroundLoops;
import dev.countersign.ejb.trust.TrustStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HeartbeatHandlerTest {
    @TempDir
    static Path home;

    private static TestSite site;

    @BeforeAll
    static void start() {
        site = new TestSite(home);
        // So that the tests say when reports are written and when trust is read.
        site.get(BackgroundLoops.class).stop();
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    @Test
    void aHeartbeatNeedsNoDatabaseAndOneWithNothingNewIsNotEncrypted() {
        TestNode node = new TestNode(site, "offline");
        site.get(Database.class).close();
        try {
            assertThat(node.beat(site).changes()).isNotEmpty();
            byte[] reply =
                    site.get(HeartbeatHandler.class).answer(node.heartbeat(site).bytes(), "");

            assertThat(SealedMessage.parse(reply).isEncrypted()).isFalse();
            assertThatThrownBy(site.get(PresenceStore.class)::flush).isInstanceOf(RuntimeException.class);
        } finally {
            site.get(Database.class).connect();
            site.get(Database.class).migrate();
        }
        assertThat(health(node)).isEqualTo(NodeHealth.HEALTHY);
    }

    @Test
    void anInstanceThatHasLostItsDatabaseForTooLongVouchesForNothing() {
        TestNode node = new TestNode(site, "cut-off");
        site.clock().advance(Duration.ofSeconds(61));

        assertThatThrownBy(() -> node.beat(site)).hasMessageContaining("lost its database");
    }

    @Test
    void theTimerMarksASilentNodeLateThenUnreachableAndAHeartbeatUndoesIt() {
        TestNode node = new TestNode(site, "silent");
        node.beat(site);
        List<NodeHealth> marks = new ArrayList<>(List.of(health(node)));
        for (int seconds : List.of(32, 1, 69, 1)) {
            site.tick(Duration.ofSeconds(seconds));
            marks.add(health(node));
        }
        node.beat(site);
        marks.add(health(node));

        assertThat(marks)
                .map(NodeHealth::label)
                .containsExactly("healthy", "healthy", "late", "late", "unreachable", "healthy");
    }

    @Test
    void anInstanceThatLagsCatchesUpInsteadOfSendingAnOlderView() {
        TestNode node = new TestNode(site, "travelling");
        try (TestSite ahead = new TestSite(home, Map.of(), site.clock())) {
            ahead.get(NodeService.class)
                    .put(TestSite.ADMIN, node.id, new NodeSpec(null, null, "admin", null, null, null));
            String newest = node.beat(ahead).view();

            CompletableFuture<ViewUpdate> answer = CompletableFuture.supplyAsync(() -> node.beat(site));
            await().until(() -> {
                site.get(TrustStore.class).refresh();
                return answer.isDone();
            });
            assertThat(answer.join().view()).isEqualTo(newest);
        }
    }

    @Test
    void aClaimedRevisionMakesTheServerReadNothing() {
        TestNode node = new TestNode(site, "boastful");
        try (TestSite other = new TestSite(home, Map.of(), site.clock())) {
            other.get(TrustStore.class).change(TestSite.ADMIN, edit -> edit.apply(TrustChange.allow("unread")));
            node.beat(other);

            assertThatThrownBy(() -> node.beat(site)).hasMessageContaining("not yet seen the revision");
            assertThat(site.trust().allowlist()).doesNotContain("unread");
        }
    }

    @Test
    void afterAWeekUnapprovedSilentNodesAndOldTicketsAreForgotten() {
        TestNode approved = new TestNode(site, "approved");
        TestNode waiting = new TestNode(site, "waiting");
        site.get(TrustStore.class)
                .change(
                        TestSite.ADMIN,
                        edit -> Stream.of(
                                        edit.trust()
                                                .node(waiting.id)
                                                .orElseThrow()
                                                .withPending(true),
                                        Node.named("gave-up").withPending(true),
                                        Node.named("gone").withSharedSecretOnly(true))
                                .forEach(node -> edit.apply(TrustChange.put(node))));
        site.get(TicketService.class)
                .create(TestSite.ADMIN, new TicketSpec("never", null, null, null, null, null, null, null));

        site.tick(Duration.ofDays(6));
        assertThat(site.trust().nodes()).extracting(Node::id).contains("gave-up", "gone");
        waiting.beat(site);
        site.get(PresenceStore.class).flush();
        site.tick(Duration.ofDays(2));

        assertThat(site.trust().nodes())
                .extracting(Node::id)
                .contains(approved.id, waiting.id)
                .doesNotContain("gave-up", "gone");
        assertThat(site.get(TicketService.class)
                        .list(TestSite.ADMIN, PageRequest.FIRST)
                        .items())
                .isEmpty();
    }

    private static NodeHealth health(TestNode node) {
        site.get(PresenceStore.class).flush();
        return site.get(NodeService.class)
                .get(TestSite.ADMIN, node.id)
                .heartbeat()
                .health();
    }
}
