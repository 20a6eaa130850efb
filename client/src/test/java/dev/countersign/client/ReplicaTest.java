package dev.countersign.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.ProblemException;
import dev.countersign.core.TestClock;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.trust.TrustChange;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplicaTest {
    private static final Duration HOUR = Duration.ofHours(1);

    private final TestClock clock = new TestClock(Instant.now());
    private final RecordingListener listener = new RecordingListener();

    @AutoClose
    private MockSite site;

    private Path folder;
    private Path tokenFile;

    @BeforeEach
    void start(@TempDir Path temp) throws IOException {
        site = new MockSite();
        folder = temp.resolve("node");
        tokenFile = Files.writeString(temp.resolve("token"), "first.b.c\n");
    }

    @Test
    void theTokenIsNotSentToASiteThatNothingAuthenticates() {
        Joiner joiner = new Joiner(site.address(), folder);

        assertThatThrownBy(() -> joiner.byRule(new RuleJoin("web", tokenFile)))
                .hasMessageContaining("Nothing authenticates");
        assertThatThrownBy(() -> joiner.byRule(new RuleJoin("web", tokenFile, null, "0".repeat(64))))
                .hasMessageContaining("another fingerprint");
        assertThat(site.platformTokens).isEmpty();
    }

    @Test
    void aFileThatHoldsNoJwtIsNotSent() throws IOException {
        Files.writeString(tokenFile, "a-password");

        assertThatThrownBy(this::join)
                .hasMessageContaining("does not hold a JWT")
                .hasMessageNotContaining("a-password");
        assertThat(site.platformTokens).isEmpty();
    }

    @Test
    void aJoinWhoseReplyIsLostIsRepeatedWithTheSameKey() {
        site.onTheWay = MockSite.DROP;
        assertThatThrownBy(this::join).isInstanceOf(ProblemException.class);
        site.onTheWay = UnaryOperator.identity();

        join();
        NodeKey key = join().signingKey().publicKey();

        assertThat(site.joinedWith).containsExactly(key, key, key);
    }

    @Test
    void aFolderServesEitherAReplicaOrAnotherNode(@TempDir Path other) {
        NodeClient replica = join();
        assertThatThrownBy(() -> site.join(folder)).hasMessageContaining("belongs to a replica");
        assertThatThrownBy(replica::rekey).hasMessageContaining("not pinned");

        site.join(other);
        folder = other;
        assertThatThrownBy(this::join).hasMessageContaining("did not join by this rule");
    }

    @Test
    void itRenewsAtHalfOfTheLifetimeWithTheFilesPresentToken() throws IOException {
        NodeClient node = join();
        Heartbeats heartbeats = node.heartbeats(HOUR, listener);
        Files.writeString(tokenFile, "second.b.c");

        clock.advance(Duration.ofSeconds(29));
        heartbeats.beat();
        assertThat(workloadToken(node))
                .as("it has a keyring, and signs with its key")
                .isEqualTo("token-1");
        clock.advance(Duration.ofSeconds(1));
        heartbeats.beat();

        assertThat(workloadToken(NodeClient.open(folder, clock))).isEqualTo("token-2");
        assertThat(site.platformTokens).containsExactly("first.b.c", "second.b.c");
    }

    @Test
    void aRefusedReplicaBacksOffThenLapsesAndComesBackWithAGoodToken() throws IOException {
        NodeClient node = join();
        Heartbeats heartbeats = node.heartbeats(HOUR, listener);
        Files.writeString(tokenFile, "refused.b.c");

        clock.advance(Duration.ofSeconds(30));
        heartbeats.beat();
        heartbeats.beat();
        assertThat(site.platformTokens).hasSize(2);
        assertThat(listener.said).singleElement().asString().contains("will lapse at", "The token is refused.");
        assertThat(workloadToken(node)).isEqualTo("token-1");

        clock.advance(Duration.ofSeconds(30));
        assertThatThrownBy(heartbeats::beat).hasMessageContaining("lapsed at");
        assertThatThrownBy(node::renewIfDue).hasMessageContaining("lapsed at");
        assertThatThrownBy(() -> workloadToken(node)).hasMessageContaining("lapsed at");

        Files.writeString(tokenFile, "third.b.c");
        clock.advance(Duration.ofSeconds(5));
        heartbeats.beat();
        assertThat(workloadToken(node)).isEqualTo("token-2");
    }

    @Test
    void aReplicaThatTheSiteHasForgottenJoinsAgain() {
        NodeClient node = join();
        site.trust = site.trust.with(new TrustChange.OfNode("web", null));

        assertThat(node.heartbeats(HOUR, listener).beat().standing()).isEqualTo(Standing.ADMITTED);
        assertThat(workloadToken(node)).isEqualTo("token-2");
    }

    @Test
    void onlyTheLastRunningProcessLeaves() throws IOException {
        NodeClient node = join();
        Files.createFile(folder.resolve("running-of-a-killed-process"));
        try (Heartbeats oneShot = node.heartbeats(HOUR, listener)) {
            oneShot.beat();
        }
        Heartbeats first = node.startHeartbeats(HOUR);
        Heartbeats second = NodeClient.open(folder, clock).startHeartbeats(HOUR);

        first.close();
        assertThat(site.left).hasValue(0);
        second.close();
        second.close();

        assertThat(site.left).hasValue(1);
        node.renewIfDue();
        assertThat(workloadToken(node)).isEqualTo("token-2");
    }

    @Test
    void aRestartDuringAnOutageGoesOnUntilTheTokenExpires() {
        join();
        site.close();

        assertThat(workloadToken(join())).isEqualTo("token-1");
        clock.advance(Duration.ofMinutes(1));
        assertThatThrownBy(this::join).hasMessageContaining("Cannot reach");
    }

    @Test
    void aTokenFromStandardInputIsNotReadAgain() {
        assertThatThrownBy(
                        () -> new PlatformToken("/dev/stdin", null).forRenewal().read(name -> null))
                .hasMessageContaining("came from a pipe");
    }

    @Test
    void outsideGitHubActionsATokenFileIsNeeded() {
        assertThatThrownBy(() -> new PlatformToken(null, "countersign").read(name -> null))
                .hasMessageContaining("id-token: write");
    }

    private NodeClient join() {
        return NodeSettings.joinOrResume(
                new Joiner(site.address(), folder, clock),
                new RuleJoin("web", tokenFile, null, site.keys.identity().fingerprint()));
    }

    private static String workloadToken(NodeClient node) {
        return node.signer(SchemeName.RFC9421)
                .current()
                .sign("GET", URI.create("http://orders/"), new byte[0])
                .headers()
                .get("Workload-Identity-Token");
    }
}
