package dev.countersign.core.rotation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.RotationSettings;
import dev.countersign.core.keyring.RotationState;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RotationRulesTest {
    private static final Holder AGENT = new Holder("agent", HolderKind.AGENT);
    private static final Holder CALLER = new Holder("caller", HolderKind.CALLER);
    private static final Holder SENDERS = new Holder("policy/old", HolderKind.UNOBSERVED);

    private final Map<String, HolderReport> reports = new HashMap<>();
    private final List<LastUse> uses = new ArrayList<>();
    private Instant now = Instant.parse("2026-01-09T12:00:00Z");
    private Keyring keyring = Keyring.create("ring", SecretEncoding.HEX, Secret.random(), now);
    private List<Holder> holders = List.of(AGENT);

    @Test
    void aSilentHolderBlocksPromotionAndIsNamed() {
        report();
        Instant staged = pass(5);
        keyring = keyring.rotate(staged);
        pass(600);

        assertThat(rules().advance()).isEqualTo(keyring);
        assertThat(rules().status().holders())
                .containsExactly(new HolderStatus(
                        "agent",
                        HolderKind.AGENT,
                        List.of(1),
                        1,
                        staged.minusSeconds(5),
                        false,
                        "has not confirmed version 2",
                        staged));
        assertThatThrownBy(() -> rules().promote(2, false)).hasMessageContaining("agent has not confirmed version 2");
        assertThat(rules().promote(2, true).primary().number()).isEqualTo(2);
    }

    @Test
    void aVersionStagedByHandIsLeftAlone() {
        keyring = keyring.stage(Secret.random(), now);
        report();

        assertThat(rules().status().ready()).isTrue();
        assertThat(rules().advance()).isEqualTo(keyring);
    }

    @Test
    void theQuietPeriodRunsFromTheLastSwitchOrUse() {
        promoted();
        pass(100);
        report();
        assertRetiresAfter(60);

        use("agent", 1);
        assertRetiresAfter(60);
    }

    @Test
    void aNewcomerDoesNotRestartTheQuietPeriod() {
        promoted();
        reports.clear();
        pass(50);
        report();

        assertRetiresAfter(10);
    }

    @Test
    void timeWithoutRecordsIsNotQuiet() {
        promoted();
        report();
        pass(600);

        assertThat(rules(new UseCoverage(now.minusSeconds(59), now, List.of())).advance())
                .isEqualTo(keyring);
        assertThat(rules(new UseCoverage(Instant.EPOCH, now.minusSeconds(541), List.of()))
                        .advance())
                .isEqualTo(keyring);
        assertThat(rules().advance().retiring()).isEmpty();
    }

    @Test
    void aLaggingInstanceDelaysPromotion() {
        keyring = keyring.rotate(now);
        report();

        assertThatThrownBy(() -> rules(new UseCoverage(Instant.EPOCH, now, List.of("instance b")))
                        .promote(2, false))
                .hasMessageContaining("has not reached instance b");
    }

    @Test
    void afterARollBackAReportFromBeforeThePromotionProvesNothing() {
        promoted();
        keyring = rules().rollBack(false);
        pass(600);

        assertThatThrownBy(() -> rules().retire(2, false))
                .hasMessageContaining("not confirmed that version 2 is retiring");
        report();
        assertThat(rules().advance().accepted()).containsExactly(keyring.primary());
    }

    @Test
    void aCallerIsHandedTheSecretAfterTheAgentsAndConfirmsByUsingIt() {
        holders = List.of(AGENT, CALLER);
        keyring = keyring.rotate(now);
        assertThatThrownBy(() -> rules().handOver(2, false)).hasMessageContaining("agent has not reported");

        report();
        keyring = rules().handOver(2, false);
        assertThat(rules().advance()).isEqualTo(keyring);

        use("caller", 2);
        assertThat(rules().advance().primary().number()).isEqualTo(2);
    }

    @Test
    void onlyAHolderWithoutAnAgentCanBeConfirmed() {
        holders = List.of(AGENT, SENDERS);
        keyring = keyring.rotate(now);
        report();
        assertThat(rules().advance()).isEqualTo(keyring);
        assertThatThrownBy(() -> rules().confirm("agent", null)).hasMessageContaining("only its agent");
        assertThatThrownBy(() -> rules().confirm("nobody", null)).hasMessageContaining("not a holder");

        keyring = rules().confirm("policy/old", null);
        keyring = rules().advance();
        report();
        pass(30);
        use(null, 1);
        assertRetiresAfter(60);
    }

    @Test
    void aHolderThatIsLeftOutDelaysNothing() {
        holders = List.of(CALLER);
        keyring = keyring.rotate(now);
        keyring = rules().leaveOut("caller", true);
        keyring = rules().advance();
        pass(50);
        use("caller", 1);

        assertRetiresAfter(11);
    }

    @Test
    void aRevokedNodeCannotDelayItsLockOutEvenInACallersName() {
        holders = List.of(CALLER);
        keyring = keyring.compromise(now);
        assertThatThrownBy(() -> rules().rollBack(false)).hasMessageContaining("a removed site has its secret");
        pass(1);
        use("caller", 2);
        keyring = rules().advance();
        assertThatThrownBy(() -> rules().promote(1, false)).hasMessageContaining("a removed site has its secret");
        pass(50);
        use("caller", 1);

        assertRetiresAfter(10);
    }

    @Test
    void anEmergencyNamesWhoWillFailAndMustBeForced() {
        holders = List.of(AGENT, CALLER);
        keyring = keyring.rotate(now);
        report();
        use("caller", 2);

        assertThat(rules().emergencyCasualties(null))
                .extracting(Blocker::holder)
                .containsExactly("agent", "caller");
        assertThat(rules().emergencyCasualties(1)).extracting(Blocker::holder).containsExactly("agent");
        assertThat(rules().emergencyCasualties(2)).extracting(Blocker::holder).containsExactly("caller");
        assertThatThrownBy(() -> rules().emergency(null, Secret.random(), false))
                .hasMessageContaining("caller will fail until it is given version 3");
        assertThat(rules().emergency(1, Secret.random(), true).accepted())
                .extracting(SecretVersion::number)
                .containsExactly(2);
    }

    @Test
    void aLeakMayBreakAHolderThatCouldHaveBeenHandedThatVersion() {
        holders = List.of(CALLER);
        use("caller", 1);
        keyring = keyring.stage(Secret.random(), pass(100));
        assertThat(rules().emergencyCasualties(2)).isEmpty();

        keyring = rules().handOver(2, false);
        assertThatThrownBy(() -> rules().emergency(2, Secret.random(), false))
                .hasMessageContaining("caller may fail, since it may have been given version 2");

        keyring = rules().promote(2, true);
        assertThat(rules().emergencyCasualties(2)).extracting(Blocker::holder).containsExactly("caller");
    }

    @Test
    void aLeakMayBreakAHolderThatWasSeenWithThatVersionWithinTheQuietPeriod() {
        holders = List.of(CALLER, SENDERS);
        keyring = keyring.stage(Secret.random(), now);
        keyring = rules().confirm("policy/old", 2);
        use("caller", 1);
        use(null, 1);
        pass(1);
        use("caller", 2);
        keyring = rules().promote(2, false);

        assertThat(rules().emergencyCasualties(1)).extracting(Blocker::holder).containsExactly("caller", "policy/old");
        pass(60);
        assertThat(rules().emergencyCasualties(1)).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"CALLER", "UNOBSERVED"})
    void aUseOfTheOldVersionAfterAConfirmationDisprovesIt(HolderKind kind) {
        holders = List.of(new Holder("caller", kind));
        keyring = keyring.rotate(now);
        pass(1);
        use("caller", 1);
        pass(1);
        keyring = rules().confirm("caller", 2);
        keyring = rules().advance();
        assertThat(keyring.primary().number()).isEqualTo(2);

        pass(1);
        use("caller", 1);
        pass(600);
        assertThat(rules().advance()).isEqualTo(keyring);
        assertThat(rules().status().holders().get(0).signs()).isEqualTo(1);
        assertThat(rules().status().summary()).contains("has signed with another version since it was confirmed");

        use("caller", 2);
        assertThat(rules().advance().retiring()).isEmpty();
    }

    @Test
    void aConfirmationOfAnotherVersionIsRefused() {
        holders = List.of(CALLER);
        keyring = keyring.rotate(now).rollBack(now).rotate(now);

        assertThatThrownBy(() -> rules().confirm("caller", 2)).hasMessageContaining("version 3, not 2");
    }

    @Test
    void aRollBackIsReportedAsOne() {
        promoted();
        assertThat(rules().status().rolledBack()).isFalse();
        keyring = rules().rollBack(false);

        assertThat(rules().status().rolledBack()).isTrue();
        assertThat(rules().status().summary()).startsWith("Rolled back to version 1. Version 2 waits to be retired");
    }

    @Test
    void aScheduleStartsARotationAtTheDrivingSiteAndARollBackPostponesIt() {
        keyring = keyring.withRotation(RotationState.DEFAULT.withSettings(
                new RotationSettings(Duration.ofHours(1), Duration.ofSeconds(60), "east")));
        assertThat(RotationRules.concernsTimer(keyring, "east", pass(3599))).isFalse();
        assertThat(RotationRules.concernsTimer(keyring, "east", pass(1))).isTrue();
        assertThat(RotationRules.concernsTimer(keyring, "west", now)).isFalse();

        keyring = rules().advance();
        assertThat(keyring.staged()).isPresent();

        keyring = rules().rollBack(false);
        assertThat(rules().advance()).isEqualTo(keyring);
    }

    @Test
    void holdersAreToldApartByHowTheyCanBeObserved() {
        TrustSnapshot trust = TrustSnapshot.EMPTY.with(
                TrustChange.put(Node.named("caller").withKeyring("ring")),
                TrustChange.put(Node.named("verifier").withKeyring("ring").withVerifies(Set.of("api"))),
                TrustChange.put(Node.named("revoked").withKeyring("ring")),
                TrustChange.put(Policy.builder("api", SchemeName.HMAC_HEADERS)
                        .keyring("ring")
                        .build()),
                TrustChange.put(Policy.builder("old", SchemeName.ENVELOPE)
                        .keyring("ring")
                        .build()),
                TrustChange.allow("caller"),
                TrustChange.allow("verifier"),
                TrustChange.allow("revoked"),
                TrustChange.revoke("revoked"));

        assertThat(Holder.of(trust, "ring", Set.of()))
                .containsExactly(CALLER, new Holder("verifier", HolderKind.UNOBSERVED), SENDERS);
    }

    private void promoted() {
        keyring = keyring.rotate(now);
        report();
        pass(1);
        keyring = rules().advance();
        assertThat(keyring.primary().number()).isEqualTo(2);
    }

    private void assertRetiresAfter(int seconds) {
        pass(seconds - 1);
        assertThat(rules().advance().retiring()).isNotEmpty();
        pass(1);
        assertThat(rules().advance().retiring()).isEmpty();
    }

    private Instant pass(int seconds) {
        now = now.plusSeconds(seconds);
        return now;
    }

    private void report() {
        Set<UUID> accepts = keyring.accepted().stream().map(SecretVersion::id).collect(Collectors.toSet());
        UUID signs = keyring.primary().id();
        HolderReport last = reports.get("agent");
        Instant switched = last == null || last.signs().equals(signs) ? null : now;
        reports.put("agent", new HolderReport(keyring.revision(), accepts, signs, switched, now));
    }

    private void use(@Nullable String node, int version) {
        uses.add(new LastUse(node, keyring.require(version).id(), now));
    }

    private RotationRules rules() {
        return rules(new UseCoverage(Instant.EPOCH, now, List.of()));
    }

    private RotationRules rules(UseCoverage coverage) {
        return new RotationRules(keyring, holders, new RotationEvidence(reports, uses, coverage), now);
    }
}
