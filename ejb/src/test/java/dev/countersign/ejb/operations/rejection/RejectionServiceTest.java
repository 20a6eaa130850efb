package dev.countersign.ejb.operations.rejection;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.core.TestClock;
import dev.countersign.core.hint.Hint;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.site.BackgroundLoops;
import dev.countersign.ejb.policy.CallService;
import dev.countersign.ejb.policy.PolicyService;
import dev.countersign.ejb.trust.TrustStore;
import dev.countersign.ejb.verification.InstanceVerifier;
import dev.countersign.ejb.verification.Readiness;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.hibernate.SessionFactory;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RejectionServiceTest {
    static final Secret SECRET = Secret.random();
    static final SignedRequest REQUEST =
            SignedRequest.of("GET", "http", "orders.example", "/orders").withSource("192.0.2.1");

    TestSite site;
    InstanceVerifier verification;
    RejectionService rejections;

    @BeforeEach
    void start(@TempDir Path home) {
        site = new TestSite(home, Map.of("REJECTIONS_MAX_ROWS", "100"), new TestClock());
        verification = site.get(InstanceVerifier.class);
        rejections = site.get(RejectionService.class);
        site.get(BackgroundLoops.class).stop();
        site.get(TrustStore.class).change(ADMIN, edit -> {
            edit.apply(TrustChange.put(Keyring.create("ring", SecretEncoding.HEX, SECRET, edit.now())));
            edit.apply(TrustChange.put(Node.named("billing").withKeyring("ring")));
            edit.apply(TrustChange.allow("billing"));
            edit.apply(TrustChange.put(
                    Policy.builder("orders", SchemeName.HMAC_HEADERS).build()));
        });
        site.tick(Duration.ofSeconds(5));
    }

    @AfterEach
    void stop() {
        site.close();
    }

    @Test
    void failuresOfOneKindAddUpAcrossBatchesUnderEachCallersId() {
        String first = send("billing", Secret.random(), REQUEST);
        verification.flush();
        site.clock().advance(Duration.ofSeconds(2));
        String second = send("billing", Secret.random(), REQUEST);
        verification.flush();

        RejectionView found = rejections.get(ADMIN, first);
        assertThat(found.id())
                .isEqualTo(rejections.get(ADMIN, second).id())
                .isEqualTo(rejections.get(ADMIN, found.id()).id());
        assertThat(found.count()).isEqualTo(2);
        assertThat(Duration.between(found.firstSeen(), found.lastSeen())).hasSeconds(2);
    }

    @Test
    void eachIdShowsItsOwnRequestAndHintOrNone() {
        String late = sendLate("/late", 9);
        verification.flush();
        String later = sendLate("/later", 20);
        String noQuery = send(RequestSigner.hmacHeaders("billing", SECRET)
                .withClock(site.clock())
                .signed(REQUEST.withTarget("/first"))
                .withTarget("/first?page=2"));
        String wrong = send("billing", Secret.random(), REQUEST.withTarget("/second"));
        List<String> flood = IntStream.range(0, 10)
                .mapToObj(i -> send("billing", Secret.random(), REQUEST))
                .toList();
        verification.flush();

        assertThat(rejections.get(ADMIN, late).explanation()).contains("540 s behind");
        assertThat(rejections.get(ADMIN, later).explanation()).contains("1200 s behind");
        assertThat(rejections.get(ADMIN, noQuery))
                .returns(Hint.QUERY_OMITTED, RejectionView::hint)
                .returns("GET /first?page=2", RejectionView::request);
        assertThat(rejections.get(ADMIN, wrong))
                .returns(null, RejectionView::hint)
                .returns("GET /second", RejectionView::request);
        RejectionView notKept = rejections.get(ADMIN, flood.get(9));
        assertThat(notKept).returns(null, RejectionView::hint).returns(null, RejectionView::request);
        assertThat(notKept.explanation()).contains("not stored", notKept.id());
        assertThat(rejections.get(ADMIN, notKept.id()))
                .returns(12L, RejectionView::count)
                .returns(Hint.QUERY_OMITTED, RejectionView::hint)
                .returns("GET /first?page=2", RejectionView::request);
    }

    @Test
    void aChangeOfModeLeavesWhatHappenedToEarlierRequests() {
        List<String> ids = new ArrayList<>();
        for (Mode mode : List.of(Mode.SOFT, Mode.ENFORCE, Mode.SOFT)) {
            putPolicy(mode);
            ids.add(send("billing", Secret.random(), REQUEST));
            verification.flush();
        }

        assertThat(ids)
                .map(id -> rejections.get(ADMIN, id))
                .extracting(RejectionView::passedOn, RejectionView::count)
                .containsExactly(tuple(true, 2L), tuple(false, 1L), tuple(true, 2L));
    }

    @Test
    void aPolicyThatIsMadeAgainInheritsNothing() {
        RejectionFilter ofOrders = new RejectionFilter(null, null, null, "orders", null);
        send("billing", SECRET, REQUEST);
        String old = send("billing", Secret.random(), REQUEST);
        site.get(PolicyService.class).delete(ADMIN, "orders");
        putPolicy(Mode.ENFORCE);
        verification.flush();

        assertThat(all(ofOrders)).isEmpty();
        assertThat(traffic("orders").total()).isZero();
        assertThat(site.get(CallService.class).edges(ADMIN, "orders", null, null))
                .isEmpty();
        assertThat(rejections.get(ADMIN, old).policy()).isEqualTo("orders (earlier)");
        assertThat(traffic(null).total()).isEqualTo(2);

        send("billing", Secret.random(), REQUEST);
        verification.flush();
        assertThat(all(RejectionFilter.ALL))
                .extracting(RejectionView::policy, RejectionView::count)
                .containsExactlyInAnyOrder(tuple("orders", 1L), tuple("orders (earlier)", 1L));
    }

    @Test
    void requestsUnderAPolicyThatIsOffCountAsServed() {
        putPolicy(Mode.OFF);
        send(REQUEST);
        verification.flush();

        assertThat(traffic("orders").served()).isEqualTo(1);
    }

    @Test
    void aFloodOfRandomIdsLeavesFewRowsAndHidesNoRealNode() {
        for (int i = 0; i < 100_000; i++) {
            send(UUID.randomUUID().toString(), SECRET, REQUEST.withSource("10.0." + i % 200 + "." + i % 199));
            if (i % 20_000 == 0) {
                verification.flush();
            }
        }
        String ofRealNode = send("billing", Secret.random(), REQUEST);
        verification.flush();

        assertThat(all(RejectionFilter.ALL)).hasSizeLessThan(1000);
        assertThat(all(RejectionFilter.ALL).stream()
                        .mapToLong(RejectionView::count)
                        .sum())
                .isEqualTo(100_001);
        assertThat(rejections.get(ADMIN, ofRealNode).claimedNode()).isEqualTo("billing");
        assertThat(send("billing", SECRET, REQUEST)).isNull();
    }

    @Test
    void pruningKeepsTheNewestAndDropsTheOld() {
        for (int i = 0; i < 150; i++) {
            site.clock().advance(Duration.ofMillis(1));
            send("stranger-" + i, SECRET, REQUEST.withSource("192.0.2." + i));
        }
        verification.flush();

        site.tick(Duration.ofMinutes(1));
        assertThat(all(RejectionFilter.ALL))
                .hasSize(100)
                .last()
                .extracting(RejectionView::claimedNode)
                .isEqualTo("stranger-50");

        site.tick(Duration.ofDays(15));
        assertThat(all(RejectionFilter.ALL)).isEmpty();
    }

    @Test
    void aFilterMatchesTextExactly() {
        send("billing", Secret.random(), REQUEST);
        send("stranger", SECRET, REQUEST);
        verification.flush();

        assertThat(all(new RejectionFilter(null, Reason.UNKNOWN_NODE, null, "orders", "192.0.2.1")))
                .extracting(RejectionView::claimedNode)
                .containsExactly("stranger");
        assertThat(all(new RejectionFilter(null, null, "' or ''='", null, null)))
                .isEmpty();
    }

    @Test
    void judgingARequestRunsNoSql() {
        Statistics sql = site.get(Database.class)
                .read(em -> em.getEntityManagerFactory()
                        .unwrap(SessionFactory.class)
                        .getStatistics());
        sql.setStatisticsEnabled(true);

        assertThat(send("billing", SECRET, REQUEST)).isNull();
        assertThat(send("stranger", SECRET, REQUEST)).isNotNull();
        assertThat(sql.getPrepareStatementCount()).isZero();

        verification.flush();
        assertThat(sql.getPrepareStatementCount()).isPositive();
    }

    @Test
    void trustThatTheDatabaseHasNotConfirmedForTooLongIsWithheld() {
        assertThat(verification.trust()).isPresent();

        site.clock().advance(Duration.ofSeconds(61));

        assertThat(verification.trust()).isEmpty();
        assertThat(site.get(Readiness.class).obstacle()).isPresent();
    }

    /** Gives the rejection's id, or null for an accepted request. */
    private String send(String node, Secret secret, SignedRequest unsigned) {
        return send(
                RequestSigner.hmacHeaders(node, secret).withClock(site.clock()).signed(unsigned));
    }

    private String sendLate(String target, int minutes) {
        return send(RequestSigner.hmacHeaders("billing", SECRET)
                .withClock(Clock.offset(site.clock(), Duration.ofMinutes(-minutes)))
                .signed(REQUEST.withTarget(target)));
    }

    private void putPolicy(Mode mode) {
        Policy policy =
                Policy.builder("orders", SchemeName.HMAC_HEADERS).mode(mode).build();
        site.get(TrustStore.class).change(ADMIN, edit -> edit.apply(TrustChange.put(policy)));
    }

    private TrafficHistory.Tally traffic(String policy) {
        return site.get(TrafficHistory.class)
                .latest(ADMIN, policy, Duration.ofHours(1), 1)
                .get(0);
    }

    private String send(SignedRequest request) {
        TrustSnapshot trust = verification.trust().orElseThrow();
        return verification.recorder().record(request, verification.verifier().verify(request, "orders", trust), trust);
    }

    private List<RejectionView> all(RejectionFilter filter) {
        List<RejectionView> found = new ArrayList<>();
        for (String after = ""; after != null; ) {
            Page<RejectionView> page = rejections.list(ADMIN, filter, new PageRequest(40, after));
            found.addAll(page.items());
            after = page.next();
        }
        return found;
    }
}
