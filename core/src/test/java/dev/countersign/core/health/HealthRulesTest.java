package dev.countersign.core.health;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.heartbeat.NodeHealth;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.rotation.LastUse;
import dev.countersign.core.secret.SecretEncoding;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class HealthRulesTest {
    private static final Instant NOW = Instant.parse("2026-01-01T12:00:00Z");
    private static final Duration INTERVAL = Duration.ofSeconds(5);
    private static final HealthIssue BLOCKED = HealthCheck.ROTATION_BLOCKED.about("ring", "It waits for a.", "");
    private static final HealthIssue UNKNOWN = HealthCheck.NOT_CHECKED.about("keyrings", "No answer.", "");

    @Test
    void whatIsNotKnownIsNeverWell() {
        assertThat(health().summary()).isEqualTo("All is well");
        assertThat(health(UNKNOWN).ok()).isFalse();
        assertThat(health(UNKNOWN).summary()).isEqualTo("1 thing is not known");

        SiteHealth mixed = health(UNKNOWN, BLOCKED, TrustHealth.ofRefusals("orders", Reason.RETIRED_SECRET));
        assertThat(mixed.summary()).isEqualTo("2 things need attention, 1 urgently, and 1 thing is not known");
        assertThat(mixed.issues()).extracting(HealthIssue::severity).containsExactly(Severity.values());
    }

    @Test
    void aPeerIsInSyncOnlyWhileItHasBeenHeardFromLately() {
        Instant synced = NOW.minusSeconds(600);

        assertThat(PeerState.ofLink(false, false, synced, NOW.minusSeconds(30), INTERVAL, NOW))
                .isEqualTo(PeerState.IN_SYNC);
        assertThat(PeerState.ofLink(false, false, synced, NOW.minusSeconds(51), INTERVAL, NOW))
                .isEqualTo(PeerState.NOT_KNOWN);
        assertThat(PeerState.ofLink(true, true, synced, NOW, INTERVAL, NOW)).isEqualTo(PeerState.FAILING);
        assertThat(PeerState.ofLink(true, true, null, null, INTERVAL, NOW)).isEqualTo(PeerState.HALF_LINKED);
        assertThat(PeerState.ofLink(true, false, null, null, INTERVAL, NOW)).isEqualTo(PeerState.FAILING);
    }

    @Test
    void aPeerThatOnlyCallsThisSiteIsMissedToo() {
        assertThat(PeerState.ofUncalled(true, NOW.minusSeconds(5), INTERVAL, NOW))
                .isEqualTo(PeerState.INDIRECT);
        assertThat(PeerState.ofUncalled(true, NOW.minusSeconds(51), INTERVAL, NOW))
                .isEqualTo(PeerState.NOT_KNOWN);
        assertThat(PeerState.ofUncalled(false, null, INTERVAL, NOW)).isEqualTo(PeerState.INDIRECT);
    }

    @Test
    void aNewInstanceReplacesOneDeadOne() {
        InstanceHealth old = instance("old", 900, 0);
        InstanceHealth dead = instance("dead", 800, 300);
        InstanceHealth alsoDead = instance("also-dead", 800, 200);
        InstanceHealth successor = instance("successor", 100, 0);

        assertThat(InstanceHealth.issues(List.of(old, dead), true))
                .extracting(HealthIssue::check)
                .containsExactly(HealthCheck.INSTANCE_DEAD);
        assertThat(InstanceHealth.issues(List.of(old, dead, successor), true)).isEmpty();
        assertThat(InstanceHealth.issues(List.of(old, dead, alsoDead, successor), true))
                .extracting(HealthIssue::subject)
                .containsExactly("also-dead");
    }

    @Test
    void aRunningInstanceIsJudgedByWhatItReports() {
        InstanceHealth troubled = new InstanceHealth(
                "a", NOW.minusSeconds(60), NOW, NodeHealth.HEALTHY, "It waits.", "Move the key.", 0.8);

        assertThat(InstanceHealth.issues(List.of(troubled), false))
                .extracting(HealthIssue::check)
                .containsExactly(
                        HealthCheck.INSTANCE_NOT_READY,
                        HealthCheck.MASTER_KEY,
                        HealthCheck.QUOTA_NEARLY_USED,
                        HealthCheck.NO_LEASE);
    }

    @Test
    void theWaitOfAStartIsShownAndRaisesNoEvent() {
        InstanceHealth starting =
                new InstanceHealth("a", NOW.minusSeconds(59), NOW, NodeHealth.HEALTHY, "It waits.", null, 0);
        SiteHealth health =
                SiteHealth.of(InstanceHealth.issues(List.of(starting), true).toList(), NOW);

        assertThat(health.issues()).extracting(HealthIssue::check).containsExactly(HealthCheck.INSTANCE_STARTING);
        assertThat(HealthChanges.between(List.of(), health))
                .isEqualTo(new HealthChanges(List.of(), List.of(), List.of()));
    }

    @Test
    void anIssueIsRaisedOnceAndIsNotClearedByMissingEvidence() {
        HealthIssue other = HealthCheck.ROTATION_BLOCKED.about("ring", "It waits for b.", "");
        List<HealthIssue> open = List.of(BLOCKED);

        assertThat(HealthChanges.between(open, health(BLOCKED)))
                .isEqualTo(new HealthChanges(List.of(), List.of(), open));
        assertThat(HealthChanges.between(open, health(other)))
                .isEqualTo(new HealthChanges(List.of(other), List.of(), List.of(other)));

        HealthChanges outage = HealthChanges.between(open, health(UNKNOWN));
        assertThat(outage.cleared()).isEmpty();
        assertThat(HealthChanges.between(outage.open(), health()).cleared()).containsExactly(UNKNOWN, BLOCKED);
    }

    @Test
    void aSignerIsSuspectedOnlyUntilItIsSeenWithAVersionThatIsAccepted() {
        Keyring before = Keyring.create("ring", SecretEncoding.TEXT, SecretEncoding.TEXT.generate(), NOW);
        Keyring after = before.replaceAll(SecretEncoding.TEXT.generate(), NOW.plusSeconds(2));
        LastUse old = new LastUse("a", before.primary().id(), NOW.plusSeconds(1));
        LastUse current = new LastUse("a", after.primary().id(), NOW.plusSeconds(3));
        LastUse ofAnotherKeyring = new LastUse("a", UUID.randomUUID(), NOW.plusSeconds(4));

        assertThat(TrustHealth.lastSignedWithRetired(after, List.of(old, ofAnotherKeyring)))
                .isTrue();
        assertThat(TrustHealth.lastSignedWithRetired(after, List.of(current, old)))
                .isFalse();
        assertThat(TrustHealth.lastSignedWithRetired(after, List.of())).isFalse();
        assertThat(TrustHealth.lastSignedWithRetired(before, List.of(old))).isFalse();
    }

    @Test
    void theManualListsEveryCheck() throws IOException {
        String page = Files.readString(Path.of("../docs/monitoring.md"));

        assertThat(HealthCheck.values())
                .filteredOn(check -> !page.contains("`" + check.label() + "`"))
                .isEmpty();
    }

    private static SiteHealth health(HealthIssue... issues) {
        return SiteHealth.of(List.of(issues), NOW);
    }

    private static InstanceHealth instance(String name, int age, int silence) {
        Instant lastSeen = NOW.minusSeconds(silence);
        return new InstanceHealth(
                name, NOW.minusSeconds(age), lastSeen, NodeHealth.of(lastSeen, INTERVAL, NOW), null, null, 0);
    }
}
