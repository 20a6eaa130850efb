package dev.countersign.ejb.fleet.node;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.json.Json;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.trust.TrustStore;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NodeServiceTest {
    static TestSite site;
    static NodeService nodes;

    final String key = SigningKey.generate().publicKey().hex();

    @BeforeAll
    static void start(@TempDir Path home) {
        site = new TestSite(home);
        nodes = site.get(NodeService.class);
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    @Test
    void aNewNodeIsActiveButNotAllowlisted() {
        nodes.put(ADMIN, "new", NodeSpec.of(key, null));

        assertThat(site.trust().status(node("new"))).isEqualTo(NodeStatus.ACTIVE);
        assertThat(site.trust().admits(node("new"))).isFalse();
    }

    @Test
    void aDeletedNodesPlaceOnTheAllowlistIsNotInheritedWhenThatIsDeclined() {
        nodes.put(ADMIN, "again", NodeSpec.of(null, null), true);
        nodes.delete(ADMIN, "again");
        assertThat(site.trust().allowlist()).contains("again");

        assertThat(nodes.put(ADMIN, "again", NodeSpec.of(null, null), false).allowlisted())
                .isFalse();
    }

    @Test
    void aFieldThatIsLeftOutKeepsItsValue() {
        nodes.put(ADMIN, "kept", NodeSpec.of(key, null));

        nodes.put(ADMIN, "kept", spec("{\"role\": \"admin\"}"));

        assertThat(node("kept").publicKey()).hasToString(key);
        assertThat(node("kept").role()).isEqualTo("admin");
    }

    @Test
    void namingAPendingNodeDoesNotVouchForItsKey() {
        Node pending = Node.named("squatted").withKeys(NodeKey.parse(key), null).withPending(true);
        site.get(TrustStore.class).change(ADMIN, edit -> edit.apply(TrustChange.put(pending)));

        nodes.put(ADMIN, "squatted", spec("{}"));

        assertThat(node("squatted").publicKey()).isNull();
    }

    @Test
    void aRevocationSurvivesDeletingAndMakingTheNodeAgain() {
        nodes.put(ADMIN, "revoked", NodeSpec.of(key, null));
        nodes.revoke(ADMIN, "revoked");
        nodes.delete(ADMIN, "revoked");

        assertThat(nodes.put(ADMIN, "revoked", NodeSpec.of(key, null)).status()).isEqualTo(NodeStatus.REVOKED);
    }

    @Test
    void twoNodesCannotShareAKey() {
        nodes.put(ADMIN, "first", NodeSpec.of(key, null));

        assertThatThrownBy(() -> nodes.put(ADMIN, "second", NodeSpec.of(key, null)))
                .hasMessageContaining("pinned to node 'first'");
        assertThat(site.trust().node("second")).isEmpty();
    }

    @Test
    void theSecondOfTwoEditorsGetsAConflict() {
        long read = nodes.put(ADMIN, "shared", spec("{}")).revision();
        nodes.put(ADMIN, "shared", spec("{\"role\": \"one\", \"revision\": " + read + "}"));

        assertThatThrownBy(() -> nodes.put(ADMIN, "shared", spec("{\"role\": \"two\", \"revision\": " + read + "}")))
                .hasMessageContaining("Someone else has changed");
        assertThat(node("shared").role()).isEqualTo("one");
    }

    @Test
    void anOperatorCannotGiveANodeSecrets() {
        Actor operator = new Actor("operator", Role.OPERATOR, "127.0.0.1");

        assertThatThrownBy(() -> nodes.put(operator, "mine", NodeSpec.of(key, null)))
                .hasMessageContaining("needs the role admin");
    }

    private static NodeSpec spec(String json) {
        return Json.STRICT.read(json, NodeSpec.class);
    }

    private static Node node(String id) {
        return site.trust().node(id).orElseThrow();
    }
}
