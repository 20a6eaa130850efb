package dev.countersign.core.gossip;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.TestClock;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.RotationSettings;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.keyring.VersionState;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two sites each make a change before hearing of the other's. B's is always the later. */
class ConflictsTest {
    private static final NodeKey OLD_KEY = RandomEdits.KEYS.get(0);
    private static final NodeKey NEW_KEY = RandomEdits.KEYS.get(1);
    private static final Node WEB = Node.named("web").withKeys(OLD_KEY, null).withKeyring("k");

    private final TestClock clock = new TestClock();
    private final SimulatedSite a = new SimulatedSite("a", clock);
    private final SimulatedSite b = new SimulatedSite("b", Clock.offset(clock, Duration.ofSeconds(1)));

    @BeforeEach
    void share() {
        a.edit(
                TrustChange.put(Keyring.create("k", SecretEncoding.HEX, Secret.random(), a.now())),
                TrustChange.put(WEB),
                TrustChange.allow("web"));
        a.settle(b);
        clock.advance(Duration.ofMinutes(1));
    }

    @Test
    void aRevocationBeatsALiftThatDidNotKnowOfIt() {
        a.edit(TrustChange.revoke("web"));
        b.edit(TrustChange.revoke("web"), new TrustChange.OfRevocation("web", false));

        assertThat(merged().revoked()).contains("web");

        b.edit(new TrustChange.OfRevocation("web", false));
        assertThat(merged().revoked()).isEmpty();
    }

    @Test
    void anEditDoesNotBringBackAKeyThatWasReplaced() {
        a.edit(TrustChange.put(WEB.withKeys(NEW_KEY, null)));
        b.edit(TrustChange.put(WEB.withRole("admin")));

        assertThat(merged().node("web").map(Node::publicKey)).contains(NEW_KEY);
    }

    @Test
    void anEditDoesNotBringBackADeletedNode() {
        a.edit(new TrustChange.OfNode("web", null));
        b.edit(TrustChange.put(WEB.withRole("admin")));

        assertThat(merged().node("web")).isEmpty();
    }

    @Test
    void aPendingJoinDoesNotDisplaceAnApprovedNode() {
        a.edit(TrustChange.put(Node.named("db")));
        b.edit(TrustChange.put(Node.named("db").withPending(true).withKeys(NEW_KEY, null)));

        assertThat(merged().node("db")).contains(Node.named("db"));
    }

    @Test
    void ofTwoNodesWithOneKeyTheEarlierKeepsIt() {
        a.edit(TrustChange.put(Node.named("one").withKeys(NEW_KEY, null)));
        b.edit(TrustChange.put(Node.named("two").withKeys(NEW_KEY, null)));

        assertThat(merged().node("two")).contains(Node.named("two"));
        assertThat(List.of(a, b))
                .allSatisfy(site -> assertThat(
                                site.trust().nodeWithKey(NEW_KEY.hex()).map(Node::id))
                        .contains("one"));
    }

    @Test
    void aRevokedKeyDoesNotLiveOnUnderAnotherId() {
        a.edit(TrustChange.put(Node.named("one").withKeys(NEW_KEY, null)));
        b.edit(TrustChange.put(Node.named("two").withKeys(NEW_KEY, null)), TrustChange.revoke("two"));

        assertThat(merged().nodeWithKey(NEW_KEY.hex()).map(Node::id)).contains("two");
    }

    @Test
    void aRetirementBeatsAPromotion() {
        a.edit("k", keyring -> keyring.rotate(a.now()));
        merged();
        a.edit("k", keyring -> keyring.retire(2, a.now()));
        b.edit("k", keyring -> keyring.promote(2, b.now()));

        assertThat(states()).containsExactly(VersionState.PRIMARY, VersionState.RETIRED);
    }

    @Test
    void ofTwoStagedVersionsOneStaysStagedAndBothVerify() {
        a.edit("k", keyring -> keyring.rotate(a.now()));
        b.edit("k", keyring -> keyring.rotate(b.now()));

        assertThat(states()).containsExactly(VersionState.PRIMARY, VersionState.STAGED, VersionState.RETIRING);
    }

    @Test
    void ofTwoPromotedVersionsOneSignsAndTheTimerRetiresTheOther() {
        a.edit("k", keyring -> keyring.rotate(a.now()).promote(2, a.now()));
        b.edit("k", keyring -> keyring.rotate(b.now()).promote(2, b.now()));

        assertThat(states()).containsExactly(VersionState.RETIRING, VersionState.PRIMARY, VersionState.RETIRING);
        assertThat(a.keyring("k").rotation().has(a.keyring("k").require(3), VersionMark.DRIVEN))
                .isTrue();
    }

    @Test
    void whenEachSiteRetiresTheOthersPrimaryANewSecretIsMade() {
        a.edit("k", keyring -> keyring.rotate(a.now()));
        merged();
        a.edit("k", keyring -> keyring.retire(2, a.now()));
        b.edit("k", keyring -> keyring.promote(2, b.now()).retire(1, b.now()));

        assertThat(states()).containsExactly(VersionState.RETIRED, VersionState.RETIRED, VersionState.PRIMARY);
    }

    @Test
    void aTakeoverBeatsTheFormerDriversLaterStep() {
        a.edit(
                "k",
                keyring ->
                        keyring.withRotation(keyring.rotation().withSettings(RotationSettings.DEFAULT.drivenBy("a"))));
        b.edit("k", keyring -> keyring.rotate(b.now()));

        Keyring keyring = merged().keyring("k").orElseThrow();
        assertThat(keyring.rotation().settings().site()).isEqualTo("a");
        assertThat(keyring.staged()).isPresent();
    }

    @Test
    void aVersionThatARevokedNodeCouldFetchElsewhereIsNoCure() {
        a.edit(TrustChange.revoke("web"));
        a.edit("k", keyring -> keyring.compromise(a.now()));
        b.edit("k", keyring -> keyring.rotate(b.now()));
        UUID fetched = b.keyring("k").newest().id();

        Keyring keyring = merged().keyring("k").orElseThrow();
        assertThat(keyring.accepted())
                .filteredOn(version -> !keyring.rotation().has(version, VersionMark.COMPROMISED))
                .extracting(SecretVersion::id)
                .isNotEmpty()
                .doesNotContain(fetched);
    }

    @Test
    void aRevocationThatWasDealtWithStartsNoSecondRotation() {
        a.edit(TrustChange.revoke("web"));
        a.edit("k", keyring -> keyring.compromise(a.now()));

        assertThat(states()).containsExactly(VersionState.PRIMARY, VersionState.STAGED);
    }

    @Test
    void aClockFarAheadLosesToTheNextEdit() {
        SimulatedSite ahead = new SimulatedSite("ahead", Clock.offset(clock, Duration.ofDays(3650)));
        ahead.edit(TrustChange.allow("intruder"));
        ahead.settle(a);

        a.edit(new TrustChange.OfAllowlist("intruder", false));
        a.settle(ahead);

        assertThat(ahead.trust().allowlist()).containsExactly("web");
    }

    private List<VersionState> states() {
        return merged().keyring("k").orElseThrow().versions().stream()
                .map(SecretVersion::state)
                .toList();
    }

    private TrustSnapshot merged() {
        a.settle(b);
        assertThat(a.live()).isEqualTo(b.live());
        return a.trust();
    }
}
