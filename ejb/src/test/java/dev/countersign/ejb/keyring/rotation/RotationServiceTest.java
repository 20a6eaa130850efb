package dev.countersign.ejb.keyring.rotation;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.verify.Caller;
import dev.countersign.core.verify.Verdict;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.node.AllowlistService;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.audit.AuditFilter;
import dev.countersign.ejb.security.audit.AuditLog;
import dev.countersign.ejb.verification.InstanceVerifier;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RotationServiceTest {
    private static final Actor OPERATOR = new Actor("operator", Role.OPERATOR, "127.0.0.1");

    @TempDir
    static Path home;

    private static TestSite site;
    private static RotationService rotations;

    /** The name of this test's keyring, and of the caller that signs with it. */
    private final String name = "r" + UUID.randomUUID();

    @BeforeAll
    static void start() {
        site = new TestSite(home);
        rotations = site.get(RotationService.class);
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    @BeforeEach
    void addCaller() {
        site.get(KeyringService.class).put(ADMIN, name, KeyringSpec.GENERATED);
        site.get(NodeService.class).put(ADMIN, name, NodeSpec.of(null, name));
        site.get(AllowlistService.class).add(ADMIN, name);
    }

    @Test
    void aCallersRequestsTakeARotationToItsEnd() {
        rotations.rotate(OPERATOR, name);
        pass(100);
        assertThat(states()).isEqualTo("1 primary, 2 staged");

        signWith(2);
        pass(1);
        assertThat(states()).isEqualTo("1 retiring, 2 primary");

        pass(30);
        signWith(1);
        pass(1);
        signWith(2);
        pass(58);
        assertThat(states()).isEqualTo("1 retiring, 2 primary");
        pass(1);
        assertThat(states()).isEqualTo("1 retired, 2 primary");
        assertThat(audit())
                .contains(
                        "operator keyring.rotate version 2 staged",
                        "system keyring.promote version 1 retiring, version 2 primary",
                        "system keyring.retire version 1 retired");
    }

    @Test
    void anInstanceThatFallsSilentHoldsUpEachStepUntilItCannotBeServing() {
        Instant now = site.clock().instant();
        site.get(Database.class)
                .write(em -> em.persist(new UseRecorderRow(UUID.randomUUID(), 0, now, now.plusSeconds(65))));
        rotations.rotate(ADMIN, name);
        signWith(2);
        pass(1);
        assertThat(site.get(KeyringService.class).get(ADMIN, name).rotation().summary())
                .contains("has not reached instance");

        rotations.promote(ADMIN, name, 2, true);
        pass(63);
        assertThat(states()).isEqualTo("1 retiring, 2 primary");
        pass(60);
        site.get(EvidencePruningJob.class).run();
        pass(0);
        assertThat(states()).isEqualTo("1 retiring, 2 primary");
        pass(1);
        assertThat(states()).isEqualTo("1 retired, 2 primary");
    }

    @Test
    void aRevocationRotatesWhatTheNodeHeldWhateverItStillSigns() {
        rotations.rotate(ADMIN, name);
        site.get(NodeService.class).revoke(OPERATOR, name);
        assertThat(states()).isEqualTo("1 primary, 2 retired, 3 staged");

        site.get(NodeService.class).revoke(OPERATOR, name);
        pass(1);
        pass(59);
        signWith(1);
        pass(1);
        assertThat(states()).isEqualTo("1 retired, 2 retired, 3 primary");
    }

    @Test
    void aRevocationAlsoRotatesWhatTheNodeOnceSignedWith() {
        signWith(1);
        pass(1);
        site.get(NodeService.class).delete(ADMIN, name);
        site.get(NodeService.class).revoke(ADMIN, name);

        assertThat(states()).isEqualTo("1 primary, 2 staged");
    }

    @Test
    void onlyAnAdminSeesOrChoosesASecretAndSeeingIsAudited() {
        NewVersion chosen = new NewVersion("s".repeat(32), false);
        assertThatThrownBy(() -> rotations.handOver(OPERATOR, name, 1, true)).hasMessageContaining("role admin");
        assertThatThrownBy(() -> rotations.stage(OPERATOR, name, chosen)).hasMessageContaining("role admin");
        assertThatThrownBy(() -> rotations.emergency(OPERATOR, name, null, chosen, true))
                .hasMessageContaining("role admin");

        rotations.stage(ADMIN, name, chosen);
        assertThat(rotations.handOver(ADMIN, name, 2, false).secret()).isEqualTo(chosen.secret());
        assertThat(audit())
                .contains("test-admin keyring.show-secret version 2")
                .noneMatch(line -> line.contains("ssss"));
    }

    @Test
    void aRefusedEmergencyChangesNothing() {
        assertThatThrownBy(() -> rotations.emergency(OPERATOR, name, null, NewVersion.GENERATED, false))
                .hasMessageContaining(name + " will fail");
        assertThat(states()).isEqualTo("1 primary");

        rotations.emergency(OPERATOR, name, null, NewVersion.GENERATED, true);
        assertThat(states()).isEqualTo("1 retired, 2 primary");
    }

    @Test
    void theTimerStartsAScheduledRotation() {
        site.get(KeyringService.class).put(ADMIN, name, new KeyringSpec(null, null, false, "1h", null, null, null));
        pass(3599);
        assertThat(states()).isEqualTo("1 primary");
        pass(1);
        assertThat(states()).isEqualTo("1 primary, 2 staged");
    }

    @Test
    void aFormerHolderOfTheLeaseTakesNoStep() {
        pass(1);
        rotations.rotate(ADMIN, name);
        rotations.leaveOut(ADMIN, name, name, true);
        giveLeaseTo(UUID.randomUUID());
        assertThatThrownBy(site.get(RotationJob.class)::run).hasMessageContaining("lease");
        assertThat(states()).isEqualTo("1 primary, 2 staged");

        giveLeaseTo(site.get(Site.class).instance());
        pass(1);
        assertThat(states()).isEqualTo("1 retiring, 2 primary");
    }

    private static void giveLeaseTo(UUID instance) {
        site.get(Database.class)
                .write(em -> em.createQuery("update LeaseRow set holder = :id")
                        .setParameter("id", instance)
                        .executeUpdate());
    }

    private static void pass(int seconds) {
        site.clock().advance(Duration.ofSeconds(seconds));
        site.get(UseRecorder.class).flush();
        site.tick(Duration.ZERO);
    }

    private void signWith(int number) {
        Caller.UsedSecret secret =
                new Caller.UsedSecret(name, keyring().require(number).id(), number);
        Caller caller = new Caller(SchemeName.HMAC_HEADERS, name, "member", null, secret);
        site.get(InstanceVerifier.class)
                .recorder()
                .record(
                        SignedRequest.of("GET", "http", "service", "/"),
                        new Verdict.Accepted("policy", caller, List.of(), RequestBody.EMPTY),
                        site.trust());
    }

    private Keyring keyring() {
        return site.trust().keyring(name).orElseThrow();
    }

    private String states() {
        return keyring().versions().stream()
                .map(v -> v.number() + " " + v.state().label())
                .collect(Collectors.joining(", "));
    }

    private List<String> audit() {
        return site.get(AuditLog.class).list(ADMIN, AuditFilter.ALL, PageRequest.FIRST).items().stream()
                .filter(entry -> entry.subject().equals(name))
                .map(entry -> entry.actor() + " " + entry.action() + " " + entry.detail())
                .toList();
    }
}
