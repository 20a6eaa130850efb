package dev.countersign.core.verify;

import static dev.countersign.core.verify.CallerFixture.NODE;
import static dev.countersign.core.verify.CallerFixture.POLICY;
import static dev.countersign.core.verify.CallerFixture.request;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.Capabilities;
import dev.countersign.core.heartbeat.Heartbeat;
import dev.countersign.core.heartbeat.TestViews;
import dev.countersign.core.heartbeat.ViewDownload;
import dev.countersign.core.heartbeat.ViewUpdate;
import dev.countersign.core.joinrule.ClaimValues;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.joinrule.MatchedClaims;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.SignerKeys;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.workload.WorkloadToken;
import dev.countersign.core.workload.WorkloadTrust;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class WorkloadTokensTest {
    private static final SiteKeys SITE = SiteKeys.generate("east");
    private static final MatchedClaims MATCHED =
            new MatchedClaims("https://issuer.example", "countersign", Map.of("sub", "shop:billing"));

    private final CallerFixture fixture = new CallerFixture(SchemeName.RFC9421);
    private final SigningKey key = SigningKey.generate();
    private final Instant expires = fixture.clock.instant().plusSeconds(3600).truncatedTo(ChronoUnit.SECONDS);
    private final String token = token(NODE).sign(SITE);

    WorkloadTokensTest() {
        fixture.change(rule("shop:*"), workloads(Map.of()));
    }

    @Test
    void aReplicaCallsAsItsNodeOnceForEachNonceEvenWhereOwnKeysAreRequired() {
        fixture.change(TrustChange.put(Node.named(NODE).withRole("payer")));
        fixture.changePolicy(policy -> policy.keyring(null).requireOwnKey(true));
        SignedRequest signed = signed(token);

        assertThat(fixture.assertAccepted(signed).caller())
                .isEqualTo(new Caller(SchemeName.RFC9421, NODE, "payer", key.publicKey(), null));
        fixture.assertRefused(signed, Reason.REPLAY);
    }

    @Test
    void theTokenIsAJwtThatThePlatformVerifies() throws Exception {
        String[] parts = token.split("\\.", -1);
        Base64.Decoder base64 = Base64.getUrlDecoder();
        Signature es256 = Signature.getInstance("SHA256withECDSAinP1363Format");
        es256.initVerify(KeyFactory.getInstance("EC")
                .generatePublic(new X509EncodedKeySpec(
                        base64.decode(SITE.identity().signingKey().toString()))));
        es256.update((parts[0] + "." + parts[1]).getBytes(US_ASCII));

        assertThat(es256.verify(base64.decode(parts[2]))).isTrue();
        assertThat(new String(base64.decode(parts[1]), US_ASCII))
                .contains("\"iss\":\"east\"", "\"sub\":\"billing\"", "\"cnf\":{\"jwk\":{\"kty\":\"OKP\"");
    }

    @Test
    void aTokenIsOfNoUseToAnotherKeyOrNode() {
        fixture.assertRefused(
                fixture.signer(new SignerKeys(NODE, SigningKey.generate(), null, token))
                        .signed(request()),
                Reason.BAD_SIGNATURE);
        assertThat(fixture.assertRefused(signed(token("shipping").sign(SITE)), Reason.BAD_SIGNATURE)
                        .detail())
                .contains("is for node", "shipping");
    }

    @Test
    void forgedAndMisshapenTokensAreRefused() {
        String[] parts = token.split("\\.", -1);
        String none = Base64.getUrlEncoder().withoutPadding().encodeToString("{\"alg\":\"none\"}".getBytes(US_ASCII));
        fixture.assertRefused(signed(token(NODE).sign(SiteKeys.generate("east"))), Reason.BAD_SIGNATURE);
        for (String signature : List.of("", "A".repeat(86), parts[2] + "AAAA")) {
            fixture.assertRefused(signed(parts[0] + "." + parts[1] + "." + signature), Reason.BAD_SIGNATURE);
        }
        for (String text :
                List.of("x", none + "." + parts[1] + ".", parts[0] + ".e30.", parts[0] + ".!.", token + ".x")) {
            fixture.assertRefused(signed(text), Reason.MALFORMED);
        }
    }

    @Test
    void theSignatureMustCoverTheToken() {
        SignedRequest uncovered = fixture.signer(new SignerKeys(NODE, key, null))
                .signed(request())
                .withHeader(WorkloadToken.HEADER, token);

        assertThat(fixture.assertRefused(uncovered, Reason.WEAK_COVERAGE).detail())
                .contains("workload-identity-token");
    }

    @Test
    void aPinnedKeyMaySendAForeignHeaderOfThatName() {
        fixture.assertAccepted(fixture.signed().withHeader(WorkloadToken.HEADER, "foreign"));
        fixture.assertAccepted(fixture.signer(new SignerKeys(NODE, fixture.key, null, "foreign"))
                .signed(request()));
    }

    @Test
    void aCachedTokenExpires() {
        SignedRequest stream = signed(token);
        Caller caller = fixture.assertAccepted(stream).caller();
        fixture.clock.advance(Duration.ofHours(1));

        assertThat(fixture.assertRefused(signed(token), Reason.STALE_TIMESTAMP).detail())
                .contains("workload token", "expired");
        assertThat(stillAdmits(stream, caller)).isFalse();
    }

    @Test
    void eachWayToShutOutAReplicaEndsItsCachedTokenAndItsStreams() {
        TrustSnapshot admitting = fixture.trust;
        Policy policy = fixture.policy();
        Map.of(
                        rule("shop:other"),
                        Reason.REVOKED,
                        new TrustChange.OfJoinRule("pods", null),
                        Reason.REVOKED,
                        workloads(Map.of(WorkloadToken.replicaId(key.publicKey()), expires)),
                        Reason.REVOKED,
                        TrustChange.revoke(NODE),
                        Reason.REVOKED,
                        new TrustChange.OfAllowlist(NODE, false),
                        Reason.NOT_ALLOWLISTED,
                        new TrustChange.OfNode(NODE, null),
                        Reason.UNKNOWN_NODE,
                        new TrustChange.OfWorkloads(WorkloadTrust.NONE),
                        Reason.BAD_SIGNATURE,
                        TrustChange.put(
                                policy.toBuilder().callers(Set.of("other")).build()),
                        Reason.FORBIDDEN)
                .forEach((change, reason) -> {
                    fixture.trust = admitting;
                    SignedRequest stream = signed(token);
                    Caller caller = fixture.assertAccepted(stream).caller();
                    assertThat(stillAdmits(stream, caller)).isTrue();

                    fixture.change(change);

                    fixture.assertRefused(signed(token), reason);
                    assertThat(stillAdmits(stream, caller)).as("%s", change).isFalse();
                });
    }

    @Test
    void aNarrowerRuleKeepsTheReplicasThatItStillCovers() {
        fixture.change(rule("shop:billing"));

        fixture.assertAccepted(signed(token));
    }

    @Test
    void theCacheIsBounded() {
        WorkloadTokenCache cache = new WorkloadTokenCache(4);
        for (int i = 0; i < 10; i++) {
            cache.read(signed(token(NODE).sign(SITE)), NODE, fixture.trust, fixture.clock.millis());

            assertThat(cache.size()).isBetween(1, 4);
        }
    }

    @Test
    void onlyAVerifierThatUnderstandsTokensIsSentWhatTheyTakeAndLaterLosesIt() {
        Node service = Node.named("service").withVerifies(Set.of(POLICY));
        fixture.change(TrustChange.put(service), TrustChange.allow("service"));
        TestViews views = new TestViews();
        ViewUpdate older = views.update(service, fixture.trust, new Heartbeat("", 0, null, Capabilities.NONE, null));
        assertThat(Json.EXPOSING_SECRETS.text(older)).doesNotContain("join-rule", "workloads");

        ViewDownload download = new ViewDownload("service", ViewUpdate.NOTHING, TrustSnapshot.EMPTY);
        download.take(overTheWire(views.update(service, fixture.trust, download.question(null))));
        assertThat(fixture.verifier.verify(signed(token), POLICY, download.trust()))
                .isInstanceOf(Verdict.Accepted.class);

        fixture.change(new TrustChange.OfJoinRule("pods", null));
        // The second stands for an instance that does not remember the node's view.
        for (TestViews instance : List.of(views, new TestViews())) {
            ViewDownload next = new ViewDownload("service", download.result(), download.trust());
            next.take(overTheWire(instance.update(service, fixture.trust, next.question(null))));
            assertThat(next.trust().joinRules()).isEmpty();
            assertThat(next.trust().workloads()).isEqualTo(WorkloadTrust.NONE);
        }
    }

    private static ViewUpdate overTheWire(ViewUpdate update) {
        return Json.LENIENT.read(Json.EXPOSING_SECRETS.bytes(update), ViewUpdate.class);
    }

    private boolean stillAdmits(SignedRequest stream, Caller caller) {
        return fixture.verifier.stillAdmits(stream, caller, fixture.policy(), fixture.trust);
    }

    private SignedRequest signed(String text) {
        return fixture.signer(new SignerKeys(NODE, key, null, text)).signed(request());
    }

    private WorkloadToken token(String node) {
        return new WorkloadToken("east", node, key.publicKey(), "pods", MATCHED, expires);
    }

    private static TrustChange workloads(Map<String, Instant> revoked) {
        return new TrustChange.OfWorkloads(
                new WorkloadTrust(Map.of("east", SITE.identity().signingKey()), revoked));
    }

    private static TrustChange rule(String subject) {
        return TrustChange.put(new JoinRule(
                "pods",
                MATCHED.issuer(),
                MATCHED.audience(),
                null,
                null,
                null,
                Map.of("sub", ClaimValues.of(subject)),
                NODE,
                Duration.ofHours(1)));
    }
}
