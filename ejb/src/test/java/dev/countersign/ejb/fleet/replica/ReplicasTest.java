package dev.countersign.ejb.fleet.replica;

import static dev.countersign.ejb.TestSite.ADMIN;
import static dev.countersign.ejb.gossip.TestSites.unique;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.ProblemException;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.join.Rekey;
import dev.countersign.core.join.ReplicaJoin;
import dev.countersign.core.join.ScheduledRekey;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.seal.KemKeyPair;
import dev.countersign.core.service.ServiceCalls;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.CallerFixture;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.heartbeat.PresenceStore;
import dev.countersign.ejb.fleet.heartbeat.ScheduledRekeyHandler;
import dev.countersign.ejb.fleet.join.JoinService;
import dev.countersign.ejb.fleet.join.ReplicaJoinHandler;
import dev.countersign.ejb.fleet.joinrule.JoinRuleService;
import dev.countersign.ejb.fleet.node.AllowlistService;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.fleet.node.ReplicaService;
import dev.countersign.ejb.gossip.TestJoin;
import dev.countersign.ejb.gossip.TestSites;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.keyring.rotation.NewVersion;
import dev.countersign.ejb.keyring.rotation.RotationService;
import dev.countersign.ejb.peer.PeerService;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.policy.PolicyService;
import dev.countersign.ejb.policy.PolicySpec;
import dev.countersign.ejb.policy.service.LocalNonceWarnings;
import dev.countersign.ejb.policy.service.ServiceCallHandler;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.ScopedRole;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One name serves for a join rule, its node, that node's keyring, and a policy that the node may call and verifies. */
class ReplicasTest {

    @AutoClose
    private static TestSites sites;

    private static TestSite east;
    private static TestSite west;

    private final String name = unique("billing");

    @BeforeAll
    static void start(@TempDir Path folder) {

        sites = new TestSites(folder);
        east = sites.start("east", Map.of());
        west = sites.start("west", Map.of());
        sites.link(east, west);
    }

    @BeforeEach
    void addRule() {
        east.get(KeyringService.class).put(ADMIN, name, KeyringSpec.GENERATED);
        east.get(PolicyService.class)
                .put(
                        ADMIN,
                        name,
                        PolicySpec.of(
                                Policy.builder(name, SchemeName.RFC9421)
                                        .callers(Set.of(name))
                                        .build(),
                                null));
        east.get(NodeService.class).put(ADMIN, name, new NodeSpec(null, name, null, null, Set.of(name), null));
        putRule("shop:*");
    }

    @Test
    void aNewReplicaIsAcceptedAtOnceByAVerifierThatHearsNothingOfIt() {
        TestReplica verifier = join(east).beat(east);
        TrustSnapshot before = verifier.view();
        assertThat(before.keyring(name)).isPresent();

        TestReplica caller = join(east);

        assertThat(verdict(caller, before)).isNull();
        caller.leave(east);
        assertThat(verifier.beat(east).view()).isSameAs(before);
        assertThat(live(east)).containsExactly(verifier.id());
        assertThat(verdict(caller, before)).isNull();
        assertRefused(() -> caller.beat(east), ProblemException.Kind.UNAUTHENTICATED);
    }

    @Test
    void aTokenServesOneKeyWhichMayRepeatItEvenAfterItLapsed() {
        String token = token(Map.of());
        TestReplica first = new TestReplica().join(east, name, token).join(east, name, token);
        assertRefused(() -> new TestReplica().join(east, name, token));

        sites.pass(Duration.ofSeconds(62));

        assertThat(live(east)).isEmpty();
        assertThat(verdict(first, east.trust())).isEqualTo(Reason.STALE_TIMESTAMP);
        assertRefused(() -> first.beat(east), ProblemException.Kind.UNAUTHENTICATED);
        assertRefused(() -> new TestReplica().join(east, name, token));
        assertThat(verdict(first.join(east, name, token), east.trust())).isNull();
    }

    @Test
    void aSealedTokenIsOfNoUseUnderAnotherKeyAndAnOldCallDoesNotUndoALeave() {
        TestReplica replica = new TestReplica();
        NodeCall call = replica.joinCall(east, name, token(Map.of()));
        NodeCall stolen = NodeCall.sign(
                call.node(),
                SigningKey.generate(),
                "east",
                ReplicaJoin.PURPOSE,
                call.message().payload(),
                sites.clock().instant());
        ReplicaJoinHandler handler = east.get(ReplicaJoinHandler.class);
        assertRefused(() -> handler.join(stolen.bytes(), "127.0.0.1"), ProblemException.Kind.UNAUTHENTICATED);

        sites.clock().advance(Duration.ofSeconds(1));
        replica.join(east, name, token(Map.of())).leave(east);

        assertRefused(() -> handler.join(call.bytes(), "127.0.0.1"));
        assertThat(live(east)).isEmpty();
    }

    @Test
    void revokingAReplicaShutsOutItsPodAtEverySiteAndRotatesItsSecrets() {
        Map<String, Object> pod = Map.of("kubernetes.io", Map.of("pod", Map.of("uid", name)));
        TestReplica revoked = new TestReplica().join(east, name, token(pod)).beat(east);
        TestReplica other = join(east).beat(east);
        sites.converge();
        TestReplica twin = new TestReplica().join(west, name, token(pod)).beat(west);
        assertThat(verdict(twin, other.beat(east).view())).isNull();

        east.get(ReplicaService.class).revoke(ADMIN, name, revoked.id());
        east.get(ReplicaService.class).revoke(ADMIN, name, revoked.id());

        assertThat(keyring().rotation().has(keyring().primary(), VersionMark.COMPROMISED))
                .isTrue();
        assertRefused(() -> revoked.beat(east), ProblemException.Kind.UNAUTHENTICATED);
        sites.converge();
        for (TrustSnapshot trust :
                List.of(east.trust(), west.trust(), other.beat(east).view())) {
            assertThat(verdict(revoked, trust)).isEqualTo(Reason.REVOKED);
            assertThat(verdict(twin, trust)).isEqualTo(Reason.REVOKED);
            assertThat(verdict(other, trust)).isNull();
        }
        assertRefused(() -> new TestReplica().join(west, name, token(pod)));
        assertRefused(() -> revoked.join(east, name, token(Map.of())));
    }

    @Test
    void aReplicaThatLeftCanStillBeRevokedAndItsTokenServesNoOtherSite() {
        String token = token(Map.of());
        TestReplica replica = new TestReplica().join(east, name, token);
        replica.leave(east);
        assertThat(east.get(ReplicaService.class)
                        .list(ADMIN, name, true, PageRequest.FIRST)
                        .items())
                .extracting(ReplicaView::left)
                .containsExactly(true);

        east.get(ReplicaService.class).revoke(ADMIN, name, replica.id());

        assertThat(verdict(replica, east.trust())).isEqualTo(Reason.REVOKED);
        sites.converge();
        assertRefused(() -> new TestReplica().join(west, name, token));
    }

    @Test
    void narrowingARuleShutsOutOnlyWhatItNoLongerCoversUntilThatJoinsAgain() {
        TestReplica kept = join(east);
        String token = token(Map.of("sub", "shop:old"));
        TestReplica dropped = new TestReplica().join(east, name, token).beat(east);

        putRule("shop:billing");

        assertThat(live(east)).containsExactly(kept.id());
        assertThat(keyring().staged()).isPresent();
        assertRefused(() -> dropped.beat(east), ProblemException.Kind.UNAUTHENTICATED);
        putRule("shop:*");
        assertThat(verdict(dropped, east.trust())).isEqualTo(Reason.REVOKED);
        assertThat(verdict(dropped.join(east, name, token), east.trust())).isNull();
    }

    @Test
    void deletingARuleElsewhereShutsOutTheReplicasHere() {
        TestReplica replica = join(east).beat(east);
        sites.converge();

        west.get(JoinRuleService.class).delete(ADMIN, name);
        sites.converge();

        assertThat(live(east)).isEmpty();
        assertThat(verdict(replica, east.trust())).isNotNull();
        assertThat(keyring().staged()).isPresent();
    }

    @Test
    void aTicketThatLiftsANodesRevocationDoesNotBringBackItsReplicas() {
        TestReplica replica = join(east);
        east.get(NodeService.class).revoke(ADMIN, name);
        assertRefused(() -> join(east));

        sites.clock().advance(Duration.ofSeconds(1));
        new TestJoin().join(east, TestJoin.ticket(east, name));

        assertThat(verdict(replica, east.trust())).isEqualTo(Reason.REVOKED);
    }

    @Test
    void pinningAReplicasPublicKeyToAnotherNodeDoesNotStopIt() {
        TestReplica replica = join(east);
        String key = replica.call(east, "any", new byte[0]).key().hex();

        east.get(NodeService.class).put(ADMIN, unique("other"), NodeSpec.of(key, null));

        assertThat(verdict(replica.beat(east).join(east, name, token(Map.of())), east.trust()))
                .isNull();
    }

    @Test
    void aRenewalDoesNotBringBackADeletedNode() {
        TestReplica replica = join(east);

        east.get(NodeService.class).delete(ADMIN, name);

        assertRefused(() -> replica.join(east, name, token(Map.of())));
        assertThat(east.trust().node(name)).isEmpty();
    }

    @Test
    void aScopeRevokesAPodAsItsOwnNodeOnly() {
        Map<String, Object> pod = Map.of("kubernetes.io", Map.of("pod", Map.of("uid", name)));
        String foreign = unique("pay");
        TestPlatform.putRule(east, foreign, "shop:*");
        TestReplica own = new TestReplica().join(east, name, token(pod));
        TestReplica other = new TestReplica().join(east, foreign, token(pod));
        Actor scoped = new Actor("team", Role.VIEWER, "", List.of(ScopedRole.parse("operator billing-*")));
        ReplicaService service = east.get(ReplicaService.class);

        assertRefused(() -> service.revoke(scoped, name, other.id()), ProblemException.Kind.NOT_FOUND);
        service.revoke(scoped, name, own.id());

        assertRefused(() -> new TestReplica().join(east, name, token(pod)));
        other.beat(east).join(east, foreign, token(pod));
    }

    @Test
    void aReplicaServesItsNodesPoliciesButCannotReplaceItsKeys() {
        TestReplica replica = join(east);
        NodeCall idKey = replica.call(east, ServiceCalls.ID_KEY, Json.LENIENT.bytes(Map.of()));
        byte[] answer = east.get(ServiceCallHandler.class).idKey(idKey.bytes());
        assertThat(replica.open(east, idKey, answer, ServiceCalls.IdKey.class).key())
                .isNotNull();
        byte[] keys = Rekey.payload(
                name,
                SigningKey.generate(),
                KemKeyPair.generate().publicKey(),
                "east",
                sites.clock().instant());

        assertRefused(() -> east.get(JoinService.class)
                .rekey(replica.call(east, Rekey.PURPOSE, keys).bytes(), ""));
        assertRefused(() -> east.get(ScheduledRekeyHandler.class)
                .announce(replica.call(east, ScheduledRekey.ANNOUNCE, keys).bytes(), ""));
    }

    @Test
    void rotationWaitsForTheLiveReplicasOfEverySiteAndForNoOther() {
        TestReplica prompt = join(east).beat(east);
        TestReplica leaving = join(east).beat(east);
        sites.converge();
        join(west).beat(west);
        east.get(RotationService.class).stage(ADMIN, name, NewVersion.GENERATED);
        prompt.beat(east);
        assertThat(blocks()).contains("has not confirmed version 2");

        leaving.leave(east);
        // One that joins now starts with the staged version, so steady churn cannot hold a rotation up.
        join(east);
        assertThat(blocks()).isNull();
        shareEvidence();
        assertThat(blocks()).contains("has not confirmed version 2");

        sites.pass(Duration.ofSeconds(62));
        shareEvidence();
        east.get(RotationService.class).promote(ADMIN, name, 2, false);
        assertThat(east.get(RotationService.class).emergencyCasualties(ADMIN, name, null))
                .isEmpty();
    }

    @Test
    void theTokensOfASiteThatIsNoLongerAdmittedStopCounting() {
        join(east);
        sites.converge();
        TestReplica replica = join(west);
        assertThat(verdict(replica, east.trust())).isNull();

        east.get(AllowlistService.class).remove(ADMIN, "west");
        try {
            assertThat(verdict(replica, east.trust())).isEqualTo(Reason.BAD_SIGNATURE);
        } finally {
            east.get(AllowlistService.class).add(ADMIN, "west");
        }
    }

    @Test
    void theTokensOfARemovedSiteStopCountingAtEverySiteAndVerifier() {
        TestSite north = sites.start("north", Map.of());
        sites.link(east, north);
        TestReplica verifier = join(east);
        sites.converge();
        sites.pass(Duration.ofSeconds(10));
        sites.converge();
        TestReplica replica = join(north);
        sites.stop("north");
        assertThat(List.of(east.trust(), west.trust(), verifier.beat(east).view()))
                .allSatisfy(trust -> assertThat(verdict(replica, trust)).isNull());

        east.get(PeerService.class).remove(ADMIN, "north");
        // The removal must suffice, without the allowlist.
        east.get(AllowlistService.class).add(ADMIN, "north");
        sites.converge();

        assertThat(List.of(east.trust(), west.trust(), verifier.beat(east).view()))
                .allSatisfy(trust -> assertThat(verdict(replica, trust)).isEqualTo(Reason.BAD_SIGNATURE));
    }

    @Test
    void aReleasedVerifierAndReplicasWithSeparateNoncesAreWarnedOf() {
        join(east).beat(east);
        join(east).beat(east);
        assertThat(east.get(ReplicaService.class).warnings(ADMIN, name)).isEmpty();
        HeartbeatReport report =
                new HeartbeatReport(UUID.randomUUID(), 1, sites.clock().instant(), Duration.ofSeconds(5), Map.of());
        east.get(LocalNonceWarnings.class).run();
        east.get(PresenceStore.class).record(name, report, "10.0.0.1");
        east.get(PresenceStore.class).flush();

        assertThat(east.get(ReplicaService.class).warnings(ADMIN, name))
                .singleElement()
                .asString()
                .contains(name);
        assertThat(east.get(PolicyService.class).get(ADMIN, name).warnings().toString())
                .contains("refuse the requests of replicas", "verified by 2 running processes");
    }

    private TestReplica join(TestSite site) {
        return new TestReplica().join(site, name, token(Map.of()));
    }

    private void putRule(String subject) {
        TestPlatform.putRule(east, name, subject);
    }

    private static String token(Map<String, ?> more) {
        return TestPlatform.token(sites.clock(), more);
    }

    /** The reason for which a verifier with this trust refuses the replica, or null. */
    private Reason verdict(TestReplica replica, TrustSnapshot trust) {
        CallerFixture verifying = new CallerFixture(SchemeName.RFC9421);
        verifying.clock.advance(
                Duration.between(verifying.clock.instant(), sites.clock().instant())
                        .plusMillis(1));
        return CallerFixture.reason(verifying.verifier.verify(replica.request(verifying.clock), name, trust));
    }

    private List<String> live(TestSite site) {
        return site.get(ReplicaService.class)
                .list(ADMIN, name, false, PageRequest.FIRST)
                .map(ReplicaView::id)
                .items();
    }

    private Keyring keyring() {
        return east.trust().keyring(name).orElseThrow();
    }

    private String blocks() {
        return east.get(RotationService.class)
                .holders(ADMIN, name, PageRequest.FIRST)
                .items()
                .get(0)
                .blocks();
    }

    private static void shareEvidence() {
        sites.converge();
        sites.pass(Duration.ofSeconds(2));
        sites.converge();
    }

    private static void assertRefused(ThrowingCallable call) {
        assertRefused(call, ProblemException.Kind.FORBIDDEN);
    }

    private static void assertRefused(ThrowingCallable call, ProblemException.Kind kind) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        ProblemException.class, e -> assertThat(e.kind()).isEqualTo(kind));
    }
}
