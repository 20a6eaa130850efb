package dev.countersign.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.node.NodeKey;
import dev.countersign.core.secret.Secret;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JoinerTest {
    @TempDir
    Path temporary;

    private MockSite site;
    private Path folder;

    @BeforeEach
    void start() throws IOException {
        site = new MockSite();
        folder = temporary.resolve("a folder/node");
    }

    @AfterEach
    void stop() {
        site.close();
    }

    @Test
    void aJoinLeavesOnlyFilesThatNobodyElseCanRead() throws IOException {
        site.join(folder);

        assertThat(mode(folder)).isEqualTo("rwx------");
        assertThat(folder.toFile().list())
                .containsExactlyInAnyOrder("node.json", "view.json", "confirmed.json", "lock");
        for (String name : folder.toFile().list()) {
            assertThat(mode(folder.resolve(name))).isEqualTo("rw-------");
        }
    }

    @Test
    void aJoinIsRepeatedWithTheSameKeyAfterALostReplyAndAfterSuccess() {
        String ticket = site.ticket("web");
        Joiner joiner = new Joiner(site.address(), folder);
        site.onTheWay = MockSite.DROP;
        assertThatThrownBy(() -> joiner.byTicket(ticket)).hasMessageContaining("Cannot reach");
        assertThatThrownBy(() -> NodeClient.open(folder)).hasMessageContaining("No node has joined");

        site.onTheWay = UnaryOperator.identity();
        joiner.byTicket(ticket);
        NodeClient node = joiner.byTicket(ticket);

        assertThat(site.joinedWith).hasSize(3).containsOnly(node.signingKey().publicKey());
    }

    @Test
    void aWrongServerIsSentNothing() throws IOException {
        try (MockSite wrong = new MockSite()) {
            assertThatThrownBy(() -> new Joiner(wrong.address(), folder).byTicket(site.ticket("web")))
                    .hasMessageContaining("is not the site that the ticket is from");
            assertThat(wrong.joinedWith).isEmpty();
        }
        assertThat(site.join(folder).id()).isEqualTo("web");
    }

    @Test
    void aSiteThatCannotProveTheClusterKeyIsNotPinned() {
        assertThatThrownBy(() -> new Joiner(site.address(), folder)
                        .byClusterKey(new ClusterJoin(Secret.random(), null, null, null)))
                .hasMessageContaining("does not know the cluster key");
        assertThat(folder.resolve("node.json")).doesNotExist();
    }

    @Test
    void aFolderThatCannotBeWrittenIsNamedBeforeTheTicketIsSpent() throws IOException {
        Path file = Files.createFile(temporary.resolve("file"));

        assertThatThrownBy(() -> site.join(file.resolve("node")))
                .hasMessageContainingAll("Cannot write to " + file.resolve("node"), "choose another folder");
        assertThat(site.joinedWith).isEmpty();
    }

    @Test
    void anotherNodesFolderIsLeftAlone() {
        NodeKey key = site.join(folder).signingKey().publicKey();

        assertThatThrownBy(() -> new Joiner(site.address(), folder).byTicket(site.ticket("db")))
                .hasMessageContaining("belongs to node 'web'");
        assertThat(NodeClient.open(folder).signingKey().publicKey()).isEqualTo(key);
    }

    @Test
    void aFolderFromALaterReleaseOrADamagedOneIsRefusedByName() throws IOException {
        site.join(folder);

        Files.writeString(folder.resolve("node.json"), "{\"format\":3}");
        assertThatThrownBy(() -> NodeClient.open(folder)).hasMessageContaining("Upgrade this program");
        Files.writeString(folder.resolve("node.json"), "{\"format\":1");
        assertThatThrownBy(() -> NodeClient.open(folder)).hasMessageContaining("node.json is damaged");
    }

    @Test
    void newKeysWhoseReplyWasLostAreTakenOnAtTheNextHeartbeat() {
        NodeClient node = site.join(folder);
        NodeKey old = node.signingKey().publicKey();
        site.onTheWay = reply -> site.trust.nodeWithKey(old.hex()).isPresent() ? reply : MockSite.DROP.apply(reply);
        assertThatThrownBy(node::rekey).hasMessageContaining("Cannot reach");

        site.onTheWay = UnaryOperator.identity();
        NodeClient.open(folder).refresh();

        assertThat(node.signingKey().publicKey())
                .isNotEqualTo(old)
                .isEqualTo(site.trust.node("web").orElseThrow().publicKey());
    }

    private static String mode(Path path) throws IOException {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
    }
}
