package dev.countersign.core.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.core.Digests;
import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.TestClock;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.hint.Diagnosis;
import dev.countersign.core.hint.Hint;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.rejection.PolicyCount;
import dev.countersign.core.rejection.Rejection;
import dev.countersign.core.rejection.RequestDetails;
import dev.countersign.core.rejection.SecretUse;
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.MemoryReplayStore;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.core.replay.TestJournal;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.traffic.Call;
import dev.countersign.core.traffic.KeyKind;
import dev.countersign.core.traffic.UnprovenCounts;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServiceReportTest {
    private final TestClock clock = new TestClock();
    private final MemoryReplayStore store = TestJournal.readyStore(clock);
    private final Instant now = clock.instant();
    private final Keyring shared = Keyring.create("shared", SecretEncoding.TEXT, Secret.random(), now);
    private final Keyring foreign = Keyring.create("foreign", SecretEncoding.TEXT, Secret.random(), now);
    private final Node service = Node.named("service").withVerifies(Set.of("orders"));
    private final TrustSnapshot trust = TrustSnapshot.EMPTY.with(
            TrustChange.put(shared),
            TrustChange.put(foreign),
            TrustChange.put(Policy.builder("orders", SchemeName.RFC9421)
                    .callers(Set.of("billing", "unlisted", "revoked"))
                    .build()),
            TrustChange.put(Policy.builder("payroll", SchemeName.RFC9421, SchemeName.ENVELOPE)
                    .keyring("foreign")
                    .window(Duration.ofMinutes(10))
                    .build()),
            TrustChange.put(Node.named("billing").withKeyring("shared")),
            TrustChange.put(Node.named("other").withKeyring("shared")),
            TrustChange.allow("billing"),
            TrustChange.allow("other"),
            TrustChange.allow("revoked"),
            TrustChange.revoke("revoked"));
    private final ServiceRights rights = new ServiceRights(service, trust);
    private final NonceBudgets budgets = new NonceBudgets(8, 6);
    private final ServiceIds ids = new ServiceIds(Secret.random(), "service");

    /** The service's clock is a minute ahead. */
    private final ServiceReport report = new ServiceReport(rights, ids, now.plusSeconds(60), now);

    private Rejection rejection(String policy, String text, long count) {
        return new Rejection(
                "0123456789abcdef",
                policy,
                SchemeName.RFC9421,
                Reason.BAD_SIGNATURE,
                text,
                text,
                false,
                false,
                count,
                Instant.MIN,
                Instant.MAX,
                new RequestDetails(text, text, text, text),
                new Diagnosis(Hint.CLOCK_SKEW, text),
                text);
    }

    private ServiceActivity activity(int rejections, int counts, int uses) {
        return new ServiceActivity(
                Collections.nCopies(rejections, rejection("orders", "a", 1)),
                Collections.nCopies(counts, new PolicyCount("orders", 1, 0, 0, 0)),
                Collections.nCopies(
                        uses, use("billing", shared, shared.primary().id())));
    }

    private static void assertHolds(int limit, IntFunction<List<?>> taken) {
        assertThat(taken.apply(limit)).hasSize(limit);
        assertThatThrownBy(() -> taken.apply(limit + 1))
                .isInstanceOfSatisfying(
                        ProblemException.class,
                        e -> assertThat(e.kind().status()).isEqualTo(400));
    }

    private SecretUse use(String node, Keyring keyring, UUID version) {
        return new SecretUse(node, keyring.name(), version, 99, now.plusSeconds(55));
    }

    private static NonceClaim claim(String scope, SchemeName scheme, Instant time) {
        return new NonceClaim(scope, new byte[] {1}, scheme, time, time);
    }

    @Test
    void whatConcernsAnotherPolicyIsLeftOut() {
        ServiceActivity checked = report.checked(new ServiceActivity(
                List.of(rejection("orders", "a", 1), rejection("payroll", "a", 1)),
                List.of(new PolicyCount("payroll", 1, 1, 1, 1), new PolicyCount("orders", 1, -2, 3, 4)),
                List.of()));

        assertThat(checked.rejections())
                .extracting(Rejection::policy, Rejection::id)
                .containsExactly(tuple("orders", ids.stored("0123456789abcdef")));
        assertThat(checked.counts()).containsExactly(new PolicyCount("orders", 1, 0, 3, 4));
    }

    @Test
    void aCallThatTheServiceCouldNotHaveSeenKeepsOnlyItsCount() {
        List<Call> calls = report.checked(withCalls(List.of(
                        call("billing", "orders", "/a/*"),
                        call("billing", "payroll", "/a"),
                        call("other", "orders", "/a"),
                        call("billing", "orders", "/a\n"),
                        call("billing", "orders", null))))
                .calls();

        assertThat(calls)
                .filteredOn(call -> call.node() != null)
                .containsExactly(
                        call("billing", "orders", "/a/*").withCounts(2, 0, now.minus(Duration.ofDays(1)), now));
        assertThat(UnprovenCounts.of(calls).unreported()).isEqualTo(6);
    }

    @Test
    void theRequestsOfAReleasedVerifierAreCountedAsUnreported() {
        ServiceActivity released = Json.LENIENT.read("""
                {"rejections": [], "secretUses": [], "counts": [{"policy": "orders", "accepted": 5, "refused": 9}]}""", ServiceActivity.class);
        ServiceActivity current = Json.LENIENT.read(Json.LENIENT.text(activity(0, 1, 0)), ServiceActivity.class);

        assertThat(UnprovenCounts.of(report.checked(released).calls()).unreported())
                .isEqualTo(5);
        assertThat(report.checked(current).calls()).isEmpty();
    }

    @Test
    void callsAreSplitIntoPartsOf200() {
        Call call = call("billing", "orders", "/a");

        assertHolds(
                200,
                count -> report.checked(withCalls(Collections.nCopies(count, call)))
                        .calls());
        assertThat(ServiceCalls.split(withCalls(Collections.nCopies(401, call))))
                .extracting(part -> part.calls().size())
                .containsExactly(200, 200, 1);
    }

    private static ServiceActivity withCalls(List<Call> calls) {
        return new ServiceActivity(List.of(), List.of(), List.of(), calls);
    }

    private static Call call(String caller, String policy, String route) {
        return new Call(
                caller,
                policy,
                "GET",
                route,
                SchemeName.RFC9421,
                KeyKind.OWN_KEY,
                2,
                -1,
                Instant.MIN,
                Instant.MAX,
                "its own words");
    }

    @Test
    void textsTimesAndCountsAreBounded() {
        Rejection checked = report.checked(new ServiceActivity(
                        List.of(rejection("orders", "a\n\u001b\0" + "x".repeat(9000), Long.MAX_VALUE)),
                        List.of(),
                        List.of()))
                .rejections()
                .get(0);

        assertThat(checked.claimedNode()).startsWith("a???x").hasSize(Names.MAX_NODE_ID);
        assertThat(checked.explanation()).doesNotContain("\n", "\0");
        assertThat(checked.particulars().expectedText()).startsWith("a\n??x").hasSize(RequestDetails.MAX_LENGTH);
        assertThat(checked.sample()).hasSize(16);
        assertThat(checked.count()).isEqualTo(Integer.MAX_VALUE);
        assertThat(checked.firstSeen()).isEqualTo(now.minus(Duration.ofDays(1)));
        assertThat(checked.lastSeen()).isEqualTo(now);
    }

    @Test
    void evidenceCountsOnlyForACallerAndItsOwnKeyringAndIsDatedByTheSite() {
        UUID version = shared.primary().id();
        List<SecretUse> reported = List.of(
                use("billing", shared, version),
                use("other", shared, version),
                use(null, foreign, foreign.primary().id()),
                use("billing", foreign, foreign.primary().id()),
                use("billing", shared, foreign.primary().id()));

        assertThat(report.checked(new ServiceActivity(List.of(), List.of(), reported))
                        .secretUses())
                .containsExactly(new SecretUse("billing", "shared", version, 1, now.minusSeconds(5)));
    }

    @ParameterizedTest
    @CsvSource({
        "node/other, RFC9421, 0",
        "node/unlisted, RFC9421, 0",
        "node/revoked, RFC9421, 0",
        "keyring/foreign, ENVELOPE, 0",
        "report/billing, RFC9421, 0",
        "node/billing, HMAC_HEADERS, 0",
        "node/billing, RFC9421, 3600"
    })
    void aNonceThatTheServiceCouldNotHaveAcceptedIsNotClaimed(String scope, SchemeName scheme, int ahead) {
        NonceClaim claim = claim(scope, scheme, now.plusSeconds(ahead));

        assertThat(rights.claim(claim, store, budgets, now)).isEqualTo(ClaimResult.UNAVAILABLE);
        assertThat(store.claim(claim)).isEqualTo(ClaimResult.FIRST_SIGHT);
    }

    @Test
    void aNonceIsKeptForTheSitesWidestWindowWhateverTheServiceAsks() {
        NonceClaim claim = claim("node/billing", SchemeName.RFC9421, now);
        assertThat(rights.claim(claim, store, budgets, now)).isEqualTo(ClaimResult.FIRST_SIGHT);

        clock.advance(Duration.ofMinutes(9));
        store.sweep();
        assertThat(rights.claim(claim, store, budgets, clock.instant())).isEqualTo(ClaimResult.REPLAY);

        clock.advance(Duration.ofMinutes(2));
        assertThat(rights.claim(claim, store, budgets, clock.instant())).isEqualTo(ClaimResult.POSSIBLY_FORGOTTEN);
    }

    @Test
    void aNonceIsClaimedAtTheHomeSiteWhenAPolicyOfTheServiceAsksForThat() {
        List<NonceHome> asked = new ArrayList<>();
        ReplayStore watching = new ReplayStore() {
            @Override
            public ClaimResult claim(NonceClaim claim) {
                return store.claim(claim);
            }

            @Override
            public ClaimResult claim(NonceClaim claim, NonceHome where) {
                asked.add(where);
                return claim(claim);
            }

            @Override
            public boolean ready() {
                return true;
            }
        };
        TrustSnapshot amongSites = trust.with(TrustChange.put(Policy.builder("payroll", SchemeName.RFC9421)
                .nonces(NonceHome.HOME_SITE)
                .build()));
        NonceClaim claim = claim("node/billing", SchemeName.RFC9421, now);

        new ServiceRights(service, amongSites).claim(claim, watching, budgets, now);
        new ServiceRights(service.withVerifies(Set.of("orders", "payroll")), amongSites)
                .claim(claim, watching, budgets, now);

        assertThat(asked).containsExactly(NonceHome.LOCAL, NonceHome.HOME_SITE);
    }

    @Test
    void aVerifierGetsHalfOfTheCallersQuotaThatOtherVerifiersLeave() {
        assertThat(claimsGranted("service", "billing")).isEqualTo(4);
        assertThat(claimsGranted("second", "billing")).isEqualTo(2);
        assertThat(claimsGranted("third", "billing")).isEqualTo(1);
        assertThat(claimsGranted("fourth", "billing")).isZero();

        clock.advance(Duration.ofMinutes(10));
        assertThat(claimsGranted("service", "billing")).isZero();
        clock.advance(Duration.ofSeconds(5));
        assertThat(claimsGranted("service", "billing")).isEqualTo(4);
    }

    @Test
    void aVerifierHasOneBudgetForAllItsCallers() {
        assertThat(claimsGranted("service", "billing")).isEqualTo(4);
        assertThat(claimsGranted("service", "other")).isEqualTo(2);
    }

    @Test
    void aReplayCostsTheVerifierNothing() {
        NonceClaim claim = claim("node/billing", SchemeName.RFC9421, now);
        for (int i = 0; i < 10; i++) {
            rights.claim(claim, store, budgets, now);
        }

        assertThat(claimsGranted("service", "billing")).isEqualTo(3);
    }

    /** Of ten fresh nonces. */
    private long claimsGranted(String verifier, String caller) {
        ServiceRights its = new ServiceRights(Node.named(verifier).withVerifies(Set.of("payroll")), trust);
        Instant time = clock.instant();
        return Stream.generate(() ->
                        new NonceClaim(NonceClaim.ofNode(caller), Digests.random(16), SchemeName.RFC9421, time, time))
                .limit(10)
                .filter(claim -> its.claim(claim, store, budgets, time) == ClaimResult.FIRST_SIGHT)
                .count();
    }

    @Test
    void aServiceHasAKeyAndGroupsOfItsOwn() {
        ServiceIds other = new ServiceIds(ids.siteKey(), "other");

        assertThat(ids.key()).isNotIn(ids.siteKey(), other.key());
        assertThat(ids.stored("0123456789abcdef"))
                .hasSize(16)
                .isNotIn("0123456789abcdef", other.stored("0123456789abcdef"));
    }

    @Test
    void aCallHoldsUpTo32RejectionsAnd500OfAnythingElse() {
        NonceClaim claim = claim("node/billing", SchemeName.RFC9421, now);

        assertHolds(32, count -> report.checked(activity(count, 0, 0)).rejections());
        assertHolds(500, count -> report.checked(activity(0, count, 0)).counts());
        assertHolds(500, count -> report.checked(activity(0, 0, count)).secretUses());
        assertHolds(500, count -> new ServiceCalls.NonceBatch(Collections.nCopies(count, claim)).claims());
    }

    @Test
    void aBatchIsSplitOnlyBeyondWhatACallHolds() {
        ServiceActivity full = activity(32, 500, 500);

        assertThat(ServiceCalls.split(full)).containsExactly(full);
        assertThat(ServiceCalls.split(activity(33, 501, 501))).containsExactly(full, activity(1, 1, 1));
    }

    @Test
    void aLargeBatchIsSplitIntoCallsThatFit() {
        Rejection longest = report.checked(new ServiceActivity(
                        List.of(rejection("orders", "\u20ac".repeat(9000), 1)), List.of(), List.of()))
                .rejections()
                .get(0);

        List<ServiceActivity> parts = ServiceCalls.split(new ServiceActivity(
                Collections.nCopies(100, longest), List.of(new PolicyCount("orders", 1, 0, 0, 0)), List.of()));

        assertThat(parts).flatExtracting(ServiceActivity::rejections).hasSize(100);
        assertThat(parts).flatExtracting(ServiceActivity::counts).hasSize(1);
        assertThat(parts)
                .allSatisfy(part -> assertThat(Json.LENIENT.bytes(report.checked(part)).length)
                        .isLessThan(NodeCall.MAX_LENGTH * 3 / 4));
    }
}
