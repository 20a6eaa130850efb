package dev.countersign.core.join;

import static dev.countersign.core.verify.CallerFixture.NODE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.Capabilities;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.gossip.Cbor;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.heartbeat.LastHeartbeat;
import dev.countersign.core.heartbeat.Presence;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.node.KeyRollover;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.SignerKeys;
import dev.countersign.core.seal.KemKeyPair;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.verify.CallerFixture;
import dev.countersign.core.verify.HeaderCheck;
import dev.countersign.core.verify.Verdict;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ScheduledRekeyTest {
    private static final KemKey KEM = KemKeyPair.generate().publicKey();

    private final SigningKey next = SigningKey.generate();
    private final Rekey keys = new Rekey(next.publicKey(), KEM);
    private CallerFixture caller;

    @ParameterizedTest
    @EnumSource(names = {"RFC9421", "ED25519_HEADERS"})
    void bothKeysVerifyFromTheAnnouncementUntilTheOverlapEnds(SchemeName scheme) {
        announce(scheme);
        caller.assertAccepted(signedBy(caller.key));
        assertThat(caller.assertAccepted(signedBy(next)).caller().key()).isEqualTo(next.publicKey());

        switchKeys();
        caller.clock.advance(KeyRollover.OVERLAP.minusMillis(1));
        caller.assertAccepted(signedBy(caller.key));
        caller.clock.advance(Duration.ofMillis(1));

        caller.assertRefused(signedBy(caller.key), Reason.BAD_SIGNATURE);
        assertThatThrownBy(() -> call(caller.key)).hasMessageContaining("knows no node");
        caller.assertAccepted(signedBy(next));
        assertThat(call(next).key()).isEqualTo(next.publicKey());
    }

    @Test
    void anUploadThatBeganBeforeTheSwitchMayOutlastThePreviousKey() {
        announce(SchemeName.RFC9421);
        SignedRequest signed = signedBy(caller.key);
        HeaderCheck upload = caller.verifier.checkHeaders(
                signed.withBody(RequestBody.pending(signed.body().length())), caller.policy(), caller.trust);
        assertThat(upload.claimNonces()).isNull();

        switchKeys();
        caller.clock.advance(Duration.ofMinutes(10));

        assertThat(upload.finish(signed.body(), caller.policy(), caller.trust)).isInstanceOf(Verdict.Accepted.class);
    }

    @Test
    void anImmediateRekeyEndsTheAnnouncedKey() {
        announce(SchemeName.RFC9421);
        Rekey fresh = new Rekey(SigningKey.generate().publicKey(), KEM);

        caller.trust = caller.trust.with(JoinAdmission.rekey(NODE, caller.key.publicKey(), fresh, caller.trust));

        caller.assertRefused(signedBy(next), Reason.BAD_SIGNATURE);
        caller.assertRefused(signedBy(caller.key), Reason.BAD_SIGNATURE);
        assertThat(caller.trust.nodeWithKey(next.publicKey().hex())).isEmpty();
    }

    @Test
    void aRevokedNodeCannotUseOrSwitchToItsAnnouncedKey() {
        announce(SchemeName.RFC9421);

        caller.change(TrustChange.revoke(NODE));

        caller.assertRefused(signedBy(next), Reason.REVOKED);
        assertThat(ScheduledRekey.switched(NODE, next.publicKey(), caller.trust, caller.clock.instant()))
                .isEmpty();
    }

    @Test
    void thePreviousKeyCannotChangeTheNodesKeysOrComeBack() {
        announce(SchemeName.RFC9421);
        switchKeys();
        NodeKey previous = caller.key.publicKey();
        Rekey fresh = new Rekey(SigningKey.generate().publicKey(), KEM);

        assertThatThrownBy(() -> ScheduledRekey.announce(NODE, previous, fresh, caller.trust))
                .hasMessageContaining("pinned key");
        assertThatThrownBy(() -> JoinAdmission.rekey(NODE, previous, fresh, caller.trust))
                .hasMessageContaining("just changed");
        assertThatThrownBy(
                        () -> ScheduledRekey.announce(NODE, next.publicKey(), new Rekey(previous, KEM), caller.trust))
                .hasMessageContaining("in use");
    }

    @Test
    void aVerifierHoldsUpTheSwitchUntilItConfirmsOrIsUnreachable() {
        Instant heard = Instant.parse("2030-01-01T00:00:00Z");
        Instant muchLater = heard.plusSeconds(13);

        assertThat(obstacle(6, Capabilities.ALL, heard, Instant.EPOCH, heard)).contains("has not confirmed");
        assertThat(obstacle(0, Capabilities.NONE, heard, Instant.EPOCH, heard)).contains("older release");
        assertThat(obstacle(7, Capabilities.ALL, heard, Instant.EPOCH, heard)).isEmpty();
        assertThat(obstacle(6, Capabilities.ALL, heard, Instant.EPOCH, muchLater))
                .isEmpty();
        assertThat(obstacle(6, Capabilities.ALL, heard, muchLater, muchLater))
                .as("the site has only just started")
                .contains("has not confirmed");
    }

    @Test
    void aNodeWithoutARolloverIsWrittenAsTheFirstReleaseWroteIt() {
        announce(SchemeName.RFC9421);
        Node announcing = caller.trust.node(NODE).orElseThrow();

        assertThat(Json.LENIENT.text(caller.node)).doesNotContain("rollover");
        assertThat(Cbor.FORMAT.read(Cbor.FORMAT.bytes(caller.node), Node.class)).isEqualTo(caller.node);
        assertThat(Cbor.FORMAT.read(Cbor.FORMAT.bytes(announcing), Node.class)).isEqualTo(announcing);
    }

    private static String obstacle(
            long revision, Capabilities capabilities, Instant heard, Instant started, Instant now) {
        HeartbeatReport report =
                new HeartbeatReport(UUID.randomUUID(), 1, heard, Duration.ofSeconds(1), Map.of(), null, revision);
        LastHeartbeat last = new LastHeartbeat("orders", report, "", heard, heard, Map.of(), capabilities);
        return ScheduledRekey.obstacle(Presence.of(List.of(last), now), 7, started, now)
                .orElse("");
    }

    private void announce(SchemeName scheme) {
        caller = new CallerFixture(scheme);
        caller.change(TrustChange.put(caller.node.withKeys(caller.key.publicKey(), KEM)));
        caller.change(TrustChange.put(ScheduledRekey.announce(NODE, caller.key.publicKey(), keys, caller.trust)));
    }

    private void switchKeys() {
        caller.change(
                TrustChange.put(ScheduledRekey.switched(NODE, next.publicKey(), caller.trust, caller.clock.instant())
                        .orElseThrow()));
    }

    private SignedRequest signedBy(SigningKey key) {
        return caller.signer(new SignerKeys(NODE, key, null)).signed(CallerFixture.request());
    }

    private NodeCall call(SigningKey key) {
        Instant now = caller.clock.instant();
        return NodeCall.fromNode(
                NodeCall.sign(NODE, key, "site", "test", new byte[0], now).bytes(), caller.trust, "site", "test", now);
    }
}
