package dev.countersign.ejb.platform.listing;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.TestClock;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.heartbeat.PresenceStore;
import dev.countersign.ejb.fleet.node.AllowlistService;
import dev.countersign.ejb.fleet.node.FleetCounts;
import dev.countersign.ejb.fleet.node.FleetCounts.SomeNodes;
import dev.countersign.ejb.fleet.node.NodeCondition;
import dev.countersign.ejb.fleet.node.NodeListing;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeView;
import dev.countersign.ejb.operations.rejection.RejectionFilter;
import dev.countersign.ejb.operations.rejection.RejectionListing;
import dev.countersign.ejb.operations.rejection.RejectionView;
import dev.countersign.ejb.operations.rejection.TrafficHistory;
import dev.countersign.ejb.platform.site.BackgroundLoops;
import dev.countersign.ejb.security.audit.AuditFilter;
import dev.countersign.ejb.security.audit.AuditLog;
import dev.countersign.ejb.trust.FleetSummaryCache;
import dev.countersign.ejb.trust.TrustStore;
import dev.countersign.ejb.verification.InstanceVerifier;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The queries behind the console, on a fleet that is large enough to be summed up in the background. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ListingsTest {
    private static final ListingRequest FIRST = ListingRequest.first(25);
    private static final int QUIET_NODES = 600;

    private TestSite site;
    private NodeListing nodes;
    private Instant firstRejected;

    Map<String, String> database() {
        return Map.of();
    }

    @BeforeAll
    void start(@TempDir Path home) {
        site = new TestSite(home, database(), new TestClock());
        site.get(BackgroundLoops.class).stop();
        nodes = site.get(NodeListing.class);
        site.get(TrustStore.class).change(ADMIN, edit -> {
            IntStream.range(0, QUIET_NODES)
                    .forEach(i -> edit.apply(TrustChange.put(Node.named("quiet-" + (1000 + i)))));
            List.of("a_100%", "drifting", "gone", "silent").forEach(id -> edit.apply(TrustChange.put(Node.named(id))));
            edit.apply(TrustChange.put(Node.named("asking").withPending(true)));
            edit.apply(TrustChange.put(Policy.builder("orders", SchemeName.HMAC_HEADERS)
                    .mode(Mode.SOFT)
                    .build()));
        });
        site.get(NodeService.class).revoke(ADMIN, "gone");
        site.get(AllowlistService.class).add(ADMIN, "drifting");
        beat("silent", 0);
        beat("gone", 0);
        site.tick(Duration.ofSeconds(5));
        firstRejected = site.clock().instant();
        reject("early");
        site.tick(Duration.ofHours(2));
        reject("early");
        site.tick(Duration.ofSeconds(1));
        reject("late");
        beat("drifting", -30);
        beat("asking", 0);
        // The health job has made a summary, and the loop that would renew it is stopped.
        site.get(FleetSummaryCache.class).renew();
    }

    @AfterAll
    void stop() {
        site.close();
    }

    @Test
    void countsAgreeWithTheTablesThatTheyLeadTo() {
        FleetCounts counts = nodes.counts(ADMIN);

        assertThat(counts.pending()).isEqualTo(new SomeNodes(1, ids("", NodeStatus.PENDING, null, FIRST)));
        assertThat(counts.in(NodeCondition.HEALTHY).count()).isEqualTo(1);
        assertThat(ids("", NodeStatus.ACTIVE, NodeCondition.HEALTHY, FIRST)).containsExactly("drifting");
        assertThat(counts.in(NodeCondition.UNREACHABLE).first())
                .isEqualTo(ids("", NodeStatus.ACTIVE, NodeCondition.UNREACHABLE, FIRST))
                .containsExactly("silent");
        assertThat(counts.in(NodeCondition.CLOCK_DRIFTS).first())
                .isEqualTo(ids("", NodeStatus.ACTIVE, NodeCondition.CLOCK_DRIFTS, FIRST))
                .containsExactly("drifting");
        assertThat(counts.silent()).isEqualTo(QUIET_NODES + 1);
        assertThat(ids("_", NodeStatus.ACTIVE, NodeCondition.NO_HEARTBEAT, FIRST))
                .containsExactly("a_100%");
        assertThat(ids("ing", null, NodeCondition.NOT_ALLOWLISTED, FIRST)).containsExactly("asking");
        assertThat(ids("", NodeStatus.REVOKED, null, FIRST)).containsExactly("gone");
    }

    @Test
    void searchTakesItsTextLiterallyAndInAnyCase() {
        assertThat(ids("%", null, null, FIRST)).containsExactly("a_100%");
        assertThat(ids("DRIFT", null, null, FIRST)).containsExactly("drifting");
        assertThat(ids("' or ''='", null, null, FIRST)).isEmpty();
        assertThat(ids("\0", null, null, FIRST)).isEmpty();
        assertThat(nodes.allowlist(ADMIN, "DRIFT", new ListingRequest(0, 25, "since", true))
                        .total())
                .isEqualTo(1);
        assertThat(site.get(AuditLog.class)
                        .page(
                                ADMIN,
                                new AuditFilter("test-admin", "node.revoke", "", "GONE", new TimeSpan(null, null)),
                                FIRST)
                        .total())
                .isEqualTo(1);
    }

    @Test
    void sortsByKnownColumnsOnly() {
        assertThat(ids("", null, null, new ListingRequest(0, 1, "clock", true))).containsExactly("drifting");
        assertThat(ids("", null, null, new ListingRequest(0, 4, "heartbeat", true)))
                .containsExactly("drifting", "asking", "silent", "gone");
        assertThat(ids("", null, NodeCondition.UNREACHABLE, new ListingRequest(0, 4, "heartbeat", true)))
                .containsExactly("silent");
        assertThatThrownBy(() -> ids("", null, null, new ListingRequest(0, 1, "r.publicKey", true)))
                .hasMessage("Sort by one of: clock, heartbeat, id.");
    }

    @Test
    void countingStopsEarlyAndGoesOnAsOnePages() {
        ListingPage<NodeView> first = nodes.nodes(ADMIN, "quiet", null, null, FIRST);
        ListingPage<NodeView> later = nodes.nodes(ADMIN, "quiet", null, null, new ListingRequest(475, 25, "", false));

        assertThat(List.of(first.total(), first.more())).containsExactly(500, true);
        assertThat(List.of(later.total(), later.more())).containsExactly(QUIET_NODES, false);
        assertThat(later.items().get(0).id()).isEqualTo("quiet-1475");
    }

    @Test
    void rejectionsAreFoundByTimeAndAddedUpByCaller() {
        RejectionListing rejections = site.get(RejectionListing.class);

        assertThat(rejections.page(ADMIN, RejectionFilter.ALL, null, FIRST).items())
                .extracting(RejectionView::claimedNode)
                .containsExactly("late", "early", "early");
        assertThat(rejections
                        .page(ADMIN, RejectionFilter.ALL, firstRejected.plusSeconds(60), FIRST)
                        .total())
                .isEqualTo(1);
        assertThat(rejections.wouldBeRefused(ADMIN, "orders", Instant.EPOCH).items())
                .extracting(caller -> caller.claimedNode() + " " + caller.count())
                .containsExactly("late 1", "early 2");
        assertThat(site.get(TrafficHistory.class).latest(ADMIN, "orders", Duration.ofHours(1), 3))
                .extracting(TrafficHistory.Tally::passedOn)
                .containsExactly(1L, 0L, 2L);
    }

    @Test
    void summaryIsRenewedWhileWatchedAndNeverOutlivesItsBasisOrItsAge() {
        FleetSummaryCache summaries = site.get(FleetSummaryCache.class);
        AtomicInteger passes = new AtomicInteger();
        Duration moved = FleetSummaryCache.MAX_AGE.plusSeconds(1);

        assertThat(summaries.of("test", "a", Integer.class, passes::incrementAndGet))
                .isEqualTo(1);
        assertThat(summaries.of("test", "a", Integer.class, passes::incrementAndGet))
                .isEqualTo(1);
        summaries.renew();
        assertThat(summaries.of("test", "a", Integer.class, passes::incrementAndGet))
                .isEqualTo(2);
        assertThat(summaries.of("test", "b", Integer.class, passes::incrementAndGet))
                .isEqualTo(3);
        site.clock().advance(moved);
        assertThat(summaries.of("test", "b", Integer.class, passes::incrementAndGet))
                .isEqualTo(4);
        site.clock().advance(FleetSummaryCache.WATCHED_FOR.plusSeconds(1));
        summaries.renew();
        assertThat(passes).hasValue(4);
        site.clock()
                .advance(
                        moved.plus(FleetSummaryCache.WATCHED_FOR).plusSeconds(1).negated());
    }

    private List<String> ids(String search, NodeStatus status, NodeCondition condition, ListingRequest request) {
        return nodes.nodes(ADMIN, search, status, condition, request)
                .map(NodeView::id)
                .items();
    }

    private void beat(String node, int clockOffsetSeconds) {
        Instant clock = site.clock().instant().plusSeconds(clockOffsetSeconds);
        PresenceStore presences = site.get(PresenceStore.class);
        presences.record(
                node, new HeartbeatReport(UUID.randomUUID(), 1, clock, Duration.ofSeconds(10), Map.of()), "192.0.2.1");
        presences.flush();
    }

    private void reject(String node) {
        InstanceVerifier verification = site.get(InstanceVerifier.class);
        SignedRequest request = RequestSigner.hmacHeaders(node, Secret.random())
                .withClock(site.clock())
                .signed(SignedRequest.of("GET", "http", "orders.example", "/orders")
                        .withSource("192.0.2.1"));
        TrustSnapshot trust = site.trust();
        verification.recorder().record(request, verification.verifier().verify(request, "orders", trust), trust);
        verification.flush();
    }
}
