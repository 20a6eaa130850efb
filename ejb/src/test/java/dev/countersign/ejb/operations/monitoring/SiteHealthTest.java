package dev.countersign.ejb.operations.monitoring;

import static dev.countersign.ejb.TestSite.ADMIN;
import static dev.countersign.ejb.gossip.TestSites.unique;
import static dev.countersign.ejb.gossip.TestSites.waiting;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.health.HealthCheck;
import dev.countersign.core.health.HealthIssue;
import dev.countersign.core.health.PeerState;
import dev.countersign.core.health.TrustHealth;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.KeyRollover;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.node.AllowlistService;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.gossip.TestSites;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.keyring.rotation.NewVersion;
import dev.countersign.ejb.keyring.rotation.RotationService;
import dev.countersign.ejb.peer.PeerService;
import dev.countersign.ejb.peer.PeerView;
import dev.countersign.ejb.platform.site.EventLog;
import dev.countersign.ejb.replay.InstanceReplayStore;
import dev.countersign.ejb.trust.TrustStore;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The health of a site, and the events that it logs. */
class SiteHealthTest {
    private static final Logger EVENTS = Logger.getLogger(EventLog.LOGGER);

    @AutoClose
    private static TestSites sites;

    private static TestSite site;

    private final String name = unique("n");
    private final List<String> lines = new CopyOnWriteArrayList<>();
    private final Handler collector = new Handler() {
        @Override
        public void publish(LogRecord record) {
            lines.add(record.getMessage());
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
    };

    @BeforeAll
    static void start(@TempDir Path folder) {
        sites = new TestSites(folder);
        site = sites.start("east", Map.of("LOG_FORMAT", "json", "NONCE_QUOTA", "10"));
        sites.pass(Duration.ofSeconds(10));
    }

    @BeforeEach
    void listen() {
        EVENTS.setLevel(Level.INFO);
        EVENTS.addHandler(collector);
    }

    @AfterEach
    void stopListening() {
        EVENTS.removeHandler(collector);
        EVENTS.setLevel(null);
    }

    @Test
    void aPeerIsHalfLinkedThenInSyncThenFailingSoonAfterItIsCutOffOrRemovesThisSite() {
        TestSite west = sites.start("west", Map.of());
        sites.pin(site, west, sites.network().url("east", "west"));
        sites.pass(Duration.ofSeconds(1));
        awaitPeer(PeerState.HALF_LINKED);
        assertThat(issue("west").text()).contains("At that site, add east as a peer");

        sites.link(site, west);
        sites.converge();
        awaitIdle();
        assertThat(issues("west")).isEmpty();

        sites.network().cut("east", "west");
        sites.clock().advance(PeerState.CHECK_EVERY);
        awaitPeer(PeerState.FAILING);
        assertThat(issue("west").check()).isEqualTo(HealthCheck.PEER_FAILING);
        sites.clock().advance(Duration.ofSeconds(7));
        assertThat(site.get(Metrics.class).scrape(ADMIN))
                .contains("countersign_peer_lag_seconds{peer=\"west\"} 7.0", "countersign_health_ok 0.0");

        sites.heal();
        awaitIdle();
        west.get(PeerService.class).remove(ADMIN, "east");
        sites.clock().advance(PeerState.CHECK_EVERY);
        awaitPeer(PeerState.FAILING);
        assertThat(issue("west").text()).contains("no longer accepts this site");
    }

    @Test
    void anAuditEntryIsOneLineAfterItsCommitAndNoneAfterARollBack() {
        String hostile = "a\n{\"event\":\"forged\"}\u2028\u001b[2J";
        TrustStore store = site.get(TrustStore.class);
        assertThatThrownBy(() -> store.change(ADMIN, edit -> {
                    edit.audit("node.put", name, "rolled back");
                    edit.em().flush();
                    throw ProblemException.conflict("No.");
                }))
                .hasMessage("No.");
        store.change(ADMIN, edit -> {
            edit.audit("node.put", name, hostile);
            edit.em().flush();
            assertThat(events("audit")).isEmpty();
        });

        assertThat(events("audit")).singleElement().satisfies(line -> {
            assertThat(line.at("/audit/detail").asText()).isEqualTo(hostile);
            assertThat(line.at("/audit/actor").asText()).isEqualTo(ADMIN.name());
        });
        assertThat(lines).allMatch(line -> line.chars().allMatch(Text::isPrintable));
    }

    @Test
    void aBlockedRotationIsLoggedOnceAndSoIsItsEnd() {
        site.get(KeyringService.class).put(ADMIN, name, KeyringSpec.GENERATED);
        site.get(NodeService.class)
                .put(ADMIN, name, Json.STRICT.read("{\"keyring\":\"" + name + "\"}", NodeSpec.class));
        site.get(AllowlistService.class).add(ADMIN, name);
        site.get(RotationService.class).stage(ADMIN, name, new NewVersion(null, false));
        edit(keyring -> keyring.promote(keyring.newest().number(), sites.clock().instant()));
        HealthEventsJob job = site.get(HealthEventsJob.class);
        job.run();
        job.run();

        assertThat(events("health.raised"))
                .extracting(line -> line.at("/health/check").asText())
                .containsExactly("rotation-blocked");
        assertThat(site.get(Metrics.class).scrape(ADMIN))
                .contains("countersign_keyring_rotation_blocked{keyring=\"" + name + "\"} 1.0");

        edit(keyring -> keyring.retire(1, sites.clock().instant()));
        job.run();
        job.run();

        assertThat(events("health.cleared")).hasSize(1);
        assertThat(events("rotation.finished")).hasSize(1);
    }

    @Test
    void aQuotaThatIsNearlyUsedNeedsAttention() {
        InstanceReplayStore nonces = site.get(InstanceReplayStore.class);
        Instant now = sites.clock().instant();
        for (int i = 0; i < 8; i++) {
            nonces.claim(new NonceClaim(
                    NonceClaim.ofNode(name), new byte[] {(byte) i}, SchemeName.RFC9421, now, now.plusSeconds(5)));
        }
        nonces.sweep();

        assertThat(site.get(HealthService.class).status(ADMIN).issues())
                .extracting(HealthIssue::check)
                .contains(HealthCheck.QUOTA_NEARLY_USED);
        assertThat(site.get(Metrics.class).scrape(ADMIN)).contains("countersign_nonce_quota_used_ratio 0.8");
    }

    @Test
    void aRekeyThatTakesMinutesIsBlocked() {
        site.get(NodeService.class)
                .put(ADMIN, name, NodeSpec.of(SigningKey.generate().publicKey().toString(), null));
        site.get(AllowlistService.class).add(ADMIN, name);
        KeyRollover announced =
                KeyRollover.NONE.announcing(SigningKey.generate().publicKey(), null);
        site.get(TrustStore.class)
                .change(
                        ADMIN,
                        edit -> edit.apply(TrustChange.put(
                                edit.trust().node(name).orElseThrow().withRollover(announced))));
        assertThat(issues("")).noneMatch(issue -> issue.check() == HealthCheck.REKEY_BLOCKED);

        sites.clock().advance(TrustHealth.REKEY_TAKES.plusSeconds(1));

        assertThat(issues(""))
                .anyMatch(issue -> issue.check() == HealthCheck.REKEY_BLOCKED
                        && issue.text().contains(name));
    }

    private void edit(UnaryOperator<Keyring> step) {
        site.get(TrustStore.class)
                .change(
                        ADMIN,
                        edit -> edit.apply(TrustChange.put(
                                step.apply(edit.trust().keyring(name).orElseThrow()))));
    }

    private List<JsonNode> events(String event) {
        return lines.stream()
                .filter(line -> line.contains(name))
                .map(line -> Json.LENIENT.read(line, JsonNode.class))
                .filter(line -> line.path("event").asText().equals(event))
                .toList();
    }

    private static List<HealthIssue> issues(String subject) {
        return site.get(HealthService.class).status(ADMIN).issues().stream()
                .filter(issue -> issue.subject().equals(subject))
                .toList();
    }

    private static HealthIssue issue(String subject) {
        assertThat(issues(subject)).hasSize(1);
        return issues(subject).get(0);
    }

    private static PeerView peer() {
        return site.get(PeerService.class).get(ADMIN, "west");
    }

    private static void awaitPeer(PeerState state) {
        waiting().until(() -> peer().state(), state::equals);
    }

    private static void awaitIdle() {
        awaitPeer(PeerState.IN_SYNC);
        long skipped = peer().gossip().roundsSkipped();
        waiting().until(() -> peer().gossip().roundsSkipped() > skipped + 2);
    }
}
