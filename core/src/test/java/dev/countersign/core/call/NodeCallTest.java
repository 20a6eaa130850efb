package dev.countersign.core.call;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.ProblemException;
import dev.countersign.core.TestClock;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.seal.KemKeyPair;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class NodeCallTest {
    private static final SiteKeys SITE = SiteKeys.generate("site");
    private static final SigningKey KEY = SigningKey.generate();
    private static final KemKeyPair KEM = KemKeyPair.generate();
    private static final Instant NOW = new TestClock().instant();
    private static final TrustSnapshot TRUST =
            TrustSnapshot.EMPTY.with(TrustChange.put(Node.named("web").withKeys(KEY.publicKey(), KEM.publicKey())));

    @Test
    void aReplyOfEitherKindOpensForItsOwnCallAndForNoOther() {
        NodeCall sent = call("web", KEY, NOW);
        NodeCall received = receive(sent.bytes());

        for (byte[] reply : List.of(
                received.signedReply("yes", SITE, NOW), received.sealedReply("yes", SITE, KEM.publicKey(), NOW))) {
            assertThat(sent.openReply(reply, SITE.identity(), KEM, String.class))
                    .isEqualTo("yes");
            assertThatThrownBy(() -> call("web", KEY, NOW).openReply(reply, SITE.identity(), KEM, String.class))
                    .hasMessageContaining("answers another request");
        }
    }

    @Test
    void aSecretCannotGoIntoAReplyThatIsOnlySigned() {
        assertThatThrownBy(() -> call("web", KEY, NOW).signedReply(List.of(Secret.random()), SITE, NOW))
                .isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void anUnknownNodeAndAWrongKeyGetTheSameRefusal() {
        assertThatThrownBy(() -> receive(call("db", KEY, NOW).bytes()))
                .hasMessageContaining("knows no node 'db' with this key");
        assertThatThrownBy(() -> receive(call("web", SigningKey.generate(), NOW).bytes()))
                .hasMessageContaining("knows no node 'web' with this key");
    }

    @Test
    void everyChangedByteAndEveryCutIsRefused() {
        byte[] bytes = call("web", KEY, NOW).bytes();
        for (int i = 0; i < bytes.length; i++) {
            byte[] changed = bytes.clone();
            changed[i] ^= 1;
            for (byte[] bad : List.of(changed, Arrays.copyOf(bytes, i))) {
                assertThatThrownBy(() -> receive(bad)).isInstanceOf(ProblemException.class);
                assertThatThrownBy(() -> NodeCall.fromStranger(bad, "site", "ask", NOW))
                        .isInstanceOf(ProblemException.class);
            }
        }
    }

    @Test
    void aCallServesNoOtherSiteAndNoOtherPurpose() {
        byte[] bytes = call("web", KEY, NOW).bytes();

        assertThatThrownBy(() -> NodeCall.fromNode(bytes, TRUST, "other", "ask", NOW))
                .hasMessageContaining("not addressed to");
        assertThatThrownBy(() -> NodeCall.fromNode(bytes, TRUST, "site", "rekey", NOW))
                .hasMessageContaining("another purpose");
    }

    @Test
    void aClockMoreThanFiveMinutesOffIsNamedWithItsOffset() {
        assertThat(receive(call("web", KEY, NOW.minusSeconds(300)).bytes()).node())
                .isEqualTo("web");
        assertThat(receive(call("web", KEY, NOW.plusSeconds(300)).bytes()).node())
                .isEqualTo("web");
        assertThatThrownBy(() -> receive(call("web", KEY, NOW.minusSeconds(301)).bytes()))
                .hasMessageContaining("301 s behind");
        assertThatThrownBy(() -> receive(call("web", KEY, NOW.plusSeconds(301)).bytes()))
                .hasMessageContaining("301 s ahead")
                .isInstanceOfSatisfying(
                        ProblemException.class,
                        e -> assertThat(e.kind().status()).isEqualTo(401));
    }

    private static NodeCall call(String node, SigningKey key, Instant time) {
        return NodeCall.sign(node, key, "site", "ask", "{}".getBytes(UTF_8), time);
    }

    private static NodeCall receive(byte[] bytes) {
        return NodeCall.fromNode(bytes, TRUST, "site", "ask", NOW);
    }
}
