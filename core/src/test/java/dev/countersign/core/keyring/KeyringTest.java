package dev.countersign.core.keyring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.json.Json;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import java.time.Instant;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class KeyringTest {
    private static final Instant NOW = Instant.parse("2026-01-09T12:00:00Z");

    private final Keyring fresh = Keyring.create("ring", SecretEncoding.HEX, Secret.random(), NOW);
    private final Keyring staged = fresh.stage(Secret.random(), NOW);

    private static String states(Keyring keyring) {
        return keyring.versions().stream()
                .map(v -> v.number() + " " + v.state().label())
                .collect(Collectors.joining(", "));
    }

    @Test
    void eachStepRaisesTheRevisionThoughTheClockGoesBack() {
        Keyring promoted = staged.promote(2, NOW.minusSeconds(5));
        Keyring retired = promoted.retire(1, NOW.minusSeconds(9));

        assertThat(Stream.of(fresh, staged, promoted, retired).map(Keyring::revision))
                .isSorted()
                .doesNotHaveDuplicates();
        assertThat(states(promoted)).isEqualTo("1 retiring, 2 primary");
        assertThat(states(retired)).isEqualTo("1 retired, 2 primary");
    }

    @Test
    void aRepeatedStepChangesNothing() {
        Keyring rotating = fresh.rotate(NOW);
        Keyring done = rotating.promote(2, NOW).retire(1, NOW);

        assertThat(rotating.rotate(NOW)).isEqualTo(rotating);
        assertThat(done.promote(2, NOW).retire(1, NOW)).isEqualTo(done);
    }

    @Test
    void thePrimaryCannotBeRetiredNorARetiredVersionPromoted() {
        assertThatThrownBy(() -> staged.retire(1, NOW)).hasMessageContaining("Promote another version first");
        assertThatThrownBy(() -> staged.retire(2, NOW).promote(2, NOW)).hasMessageContaining("never returns");
    }

    @Test
    void aRetiredSecretCannotBeStagedAgain() {
        Keyring done = staged.promote(2, NOW).retire(1, NOW);

        assertThatThrownBy(() -> done.stage(fresh.primary().secret(), NOW)).hasMessageContaining("has this secret");
    }

    @Test
    void onlyAFewRetiredVersionsStayAndNoNumberReturns() {
        Keyring keyring = fresh;
        for (int i = 0; i < 10; i++) {
            keyring = keyring.rotate(NOW).rollBack(NOW);
        }

        assertThat(keyring.versions()).extracting(SecretVersion::number).containsExactly(1, 8, 9, 10, 11);
    }

    @Test
    void rollingBackKeepsAVersionThatSomeoneMaySignWith() {
        assertThat(states(staged.rollBack(NOW))).isEqualTo("1 primary, 2 retired");
        assertThat(states(staged.handOver(2).rollBack(NOW))).isEqualTo("1 primary, 2 retiring");
        assertThat(states(staged.promote(2, NOW).rollBack(NOW))).isEqualTo("1 primary, 2 retiring");
        assertThatThrownBy(() -> staged.promote(2, NOW).rollBack(NOW).rollBack(NOW))
                .hasMessageContaining("nothing to roll back");
    }

    @Test
    void aVersionStagedBeforeARevocationIsNotTheCure() {
        Keyring keyring = staged.compromise(NOW);

        assertThat(states(keyring)).isEqualTo("1 primary, 2 retired, 3 staged");
        assertThat(keyring.rotation().has(keyring.primary(), VersionMark.COMPROMISED))
                .isTrue();
        assertThat(keyring.rotation().has(keyring.newest(), VersionMark.COMPROMISED))
                .isFalse();
        assertThat(keyring.rotation().has(keyring.newest(), VersionMark.DRIVEN)).isTrue();
    }

    @Test
    void replacingAllLeavesOnlyTheNewVersion() {
        assertThat(states(staged.replaceAll(Secret.random(), NOW))).isEqualTo("1 retired, 2 retired, 3 primary");
    }

    @Test
    void leavingOutEndsWithTheRotation() {
        Keyring promoted = staged.withRotation(staged.rotation().withLeftOut("asleep", true))
                .promote(2, NOW);

        assertThat(promoted.rotation().leftOut()).containsExactly("asleep");
        assertThat(promoted.retire(1, NOW).rotation()).isEqualTo(RotationState.DEFAULT);
    }

    @Test
    void aKeyringSurvivesJson() {
        Keyring keyring = staged.handOver(2).compromise(NOW);
        keyring = keyring.withRotation(keyring.rotation()
                .withLeftOut("a", true)
                .withConfirmed("b", keyring.newest(), keyring.newest().created()));

        assertThat(Json.STRICT.read(Json.EXPOSING_SECRETS.text(keyring), Keyring.class))
                .isEqualTo(keyring);
    }
}
