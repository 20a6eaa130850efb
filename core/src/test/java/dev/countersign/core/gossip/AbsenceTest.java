package dev.countersign.core.gossip;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.TestClock;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.node.Node;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Deltas, and sites that were away, wiped or restored. */
class AbsenceTest {
    private static final Duration LIFETIME = Duration.ofDays(30);

    private final TestClock clock = new TestClock();
    private final SimulatedSite a = new SimulatedSite("a", clock);
    private final SimulatedSite b = new SimulatedSite("b", clock);

    @BeforeEach
    void share() {
        a.edit(TrustChange.allow("kept"), TrustChange.put(Node.named("old")));
        a.edit(TrustChange.put(Keyring.create("k", SecretEncoding.HEX, Secret.random(), a.now())));
        a.settle(b);
    }

    @Test
    void aChangeTravelsAloneAndDoesNotEcho() {
        a.edit(TrustChange.allow("new"));

        assertThat(a.request("b").entries()).hasSize(1);
        assertThat(a.settle(b)).isOne();
    }

    @Test
    void afterAFailureEverythingIsSent() {
        a.failed("b");

        assertThat(a.request("b").entries()).hasSize(3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSiteThatWasAwayTooLongBringsBackNothingAndLosesNothingOfItsOwn(boolean itCallsFirst) {
        deleteAndForget();
        b.edit(TrustChange.allow("made-meanwhile"));

        (itCallsFirst ? b : a).call(itCallsFirst ? a : b);
        assertThat(a.trust().node("old")).isEmpty();
        a.settle(b);

        assertThat(b.trust().node("old")).isEmpty();
        assertThat(a.trust().allowlist()).containsExactlyInAnyOrder("kept", "made-meanwhile");
    }

    @Test
    void norDoesItByEditingTheEntryOrByWayOfANewSite() {
        deleteAndForget();
        b.edit(TrustChange.put(Node.named("old").withRole("admin")));
        SimulatedSite c = new SimulatedSite("c", clock);
        b.settle(c);

        c.settle(a);
        c.settle(b);

        assertThat(List.of(a, b, c)).allMatch(site -> site.trust().node("old").isEmpty());
    }

    @Test
    void aForgottenNameCanBeUsedAgain() {
        deleteAndForget();
        a.settle(b);
        b.edit(TrustChange.put(Node.named("old")));
        clock.advance(LIFETIME.plusDays(1));
        a.prune(LIFETIME);

        a.settle(b);

        assertThat(a.trust().node("old")).isPresent();
    }

    @Test
    void aSecretRetiredManyRotationsAgoStaysRetired() {
        UUID first = a.keyring("k").primary().id();
        for (int i = 0; i < 40; i++) {
            clock.advance(Duration.ofDays(1));
            a.edit("k", keyring -> keyring.replaceAll(Secret.random(), a.now()));
        }
        b.edit("k", keyring -> keyring.handOver(1));

        b.settle(a);

        assertThat(b.keyring("k").versions()).extracting(SecretVersion::id).doesNotContain(first);
        assertThat(a.find(EntryId.keyring("k")).orElseThrow().lineage().gone().recent())
                .hasSizeLessThan(20);
    }

    @Test
    void aWipedSiteGetsEverythingBackAndDisplacesNoSecret() {
        Secret inUse = a.keyring("k").primary().secret();
        clock.advance(Duration.ofDays(1));
        SimulatedSite wiped = new SimulatedSite("a", clock);
        wiped.edit(TrustChange.put(Keyring.create("k", SecretEncoding.HEX, Secret.random(), a.now())));

        b.call(wiped);
        b.settle(wiped);

        assertThat(wiped.live()).isEqualTo(b.live()).hasSize(3);
        assertThat(wiped.keyring("k").primary().secret()).isEqualTo(inUse);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRestoredSiteGetsBackWhatItHadMadeItself(boolean itCallsFirst) {
        b.call(a);
        SimulatedSite restored = a.backup();
        a.edit(TrustChange.revoke("old"));
        b.call(a);
        restored.edit(TrustChange.allow("x"), TrustChange.allow("y"));

        (itCallsFirst ? restored : b).call(itCallsFirst ? b : restored);
        b.settle(restored);

        assertThat(restored.trust().revoked()).contains("old");
        assertThat(b.trust().allowlist()).contains("x", "y");
    }

    private void deleteAndForget() {
        a.edit(new TrustChange.OfNode("old", null));
        clock.advance(LIFETIME.plusDays(1));
        a.prune(LIFETIME);
        assertThat(a.find(EntryId.node("old"))).isEmpty();
        a.edit(TrustChange.allow("kept"));
    }
}
