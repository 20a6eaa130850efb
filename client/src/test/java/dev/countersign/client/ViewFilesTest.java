package dev.countersign.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.heartbeat.ViewUpdate;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.workload.WorkloadTrust;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ViewFilesTest {
    @TempDir
    Path folder;

    private MockSite site;
    private NodeClient node;

    @BeforeEach
    void joinAsVerifierOfAFleet() throws IOException {
        site = new MockSite();
        node = site.join(folder);
        site.trust = site.trust
                .with(
                        TrustChange.put(
                                Policy.builder("orders", SchemeName.RFC9421).build()),
                        TrustChange.put(site.trust.node("web").orElseThrow().withVerifies(Set.of("orders"))))
                .with(IntStream.range(0, 1200)
                        .mapToObj(i -> TrustChange.put(Node.named("host-" + i)))
                        .toList());
        assertThat(node.refresh().trust().nodes()).hasSize(1201);
    }

    @AfterEach
    void stop() {
        site.close();
    }

    @Test
    void aChangeIsAppendedAndReachesRunningAndNewReaders() throws IOException {
        NodeClient running = NodeClient.open(folder);
        running.state();
        byte[] base = Files.readAllBytes(folder.resolve("view.json"));

        revoke("host-1");
        revoke("host-2");

        assertThat(folder.resolve("view.json")).hasBinaryContent(base);
        assertThat(Files.size(journal())).isLessThan(2000);
        for (NodeClient reader : List.of(node, running, NodeClient.open(folder))) {
            assertThat(reader.state().trust().revoked()).containsExactlyInAnyOrder("host-1", "host-2");
        }
    }

    @Test
    void whatWorkloadTokensTakeIsStoredWhereTheFirstReleaseDoesNotReadIt(@TempDir Path second) throws IOException {
        JoinRule rule = Json.LENIENT.read("""
                {"name": "pods", "issuer": "i", "audience": "a", "claims": {"sub": "s"}, "node": "n", "lifetime": "1h"}""", JoinRule.class);
        WorkloadTrust workloads = new WorkloadTrust(
                Map.of("east", SiteKeys.generate("east").identity().signingKey()), Map.of("3f9c", Instant.EPOCH));
        site.trust = site.trust.with(TrustChange.put(rule), new TrustChange.OfWorkloads(workloads));
        node.refresh();
        new ViewFiles(second)
                .store(ViewUpdate.NOTHING, NodeClient.open(folder).state().trust(), Instant.EPOCH);

        TrustSnapshot stored = new ViewFiles(second).view().trust();

        assertThat(stored.joinRules()).containsExactly(rule);
        assertThat(stored.workloads()).isEqualTo(workloads);
        assertThat(Json.LENIENT
                        .read(Files.readAllBytes(second.resolve("view.json")), ViewFiles.StoredView.class)
                        .whole()
                        .changes())
                .noneMatch(
                        entry -> entry instanceof TrustChange.OfJoinRule || entry instanceof TrustChange.OfWorkloads);
    }

    @Test
    void halfALineFromACrashIsIgnoredAndOverwritten() throws IOException {
        revoke("host-1");
        Files.writeString(journal(), "{\"update\":", StandardOpenOption.APPEND);
        assertThat(NodeClient.open(folder).state().trust().revoked()).containsExactly("host-1");

        revoke("host-2");

        assertThat(NodeClient.open(folder).state().trust().revoked()).hasSize(2);
    }

    @Test
    void withoutItsJournalAViewIsTrustedForNothingUntilTheNextHeartbeat() throws IOException {
        revoke("host-1");
        Files.writeString(journal(), "damaged\n");
        assertThat(NodeClient.open(folder).state().trust().nodes()).isEmpty();
        Files.delete(journal());
        assertThat(node.state().trust().nodes()).isEmpty();

        assertThat(node.refresh().trust().revoked()).containsExactly("host-1");
    }

    @Test
    void aLongJournalIsFoldedIntoTheViewAndARevokedNodeKeepsNone() throws IOException {
        Path first = journal();
        site.trust = site.trust.with(IntStream.range(0, 1200)
                .mapToObj(i -> TrustChange.allow("host-" + i))
                .toList());
        node.refresh();
        revoke("host-1");

        assertThat(first).doesNotExist();
        assertThat(journal()).isEmptyFile();
        assertThat(NodeClient.open(folder).state().trust().allowlist()).hasSize(1201);

        revoke("web");
        assertThat(folder).isDirectoryNotContaining("glob:**.jsonl");
    }

    @Test
    void aFolderThatAReleasedAgentWroteOpensAndIsFetchedWholeOnlyOnce() throws IOException {
        Path file = folder.resolve("view.json");
        ViewFiles.StoredView stored = Json.LENIENT.read(Files.readAllBytes(file), ViewFiles.StoredView.class);
        ViewUpdate whole = stored.whole();
        ViewUpdate released =
                new ViewUpdate(whole.standing(), whole.view(), whole.revision(), true, whole.changes(), null);
        PrivateFiles.write(file, Json.EXPOSING_SECRETS.bytes(Map.of("whole", released, "fetched", stored.fetched())));
        assertThat(node.state().trust().nodes()).hasSize(1201);

        node.refresh();
        TrustSnapshot fetched = node.state().trust();

        assertThat(node.refresh().trust()).isSameAs(fetched);
        assertThat(journal()).isEmptyFile();
        assertThat(site.lastReply.length).isLessThan(5000);
    }

    @Test
    void aReleasedProgramThatSharesTheFolderFindsAStandInForARestrictedPolicy() throws IOException {
        Policy restricted =
                Policy.builder("orders", SchemeName.RFC9421).rules(List.of()).build();
        site.trust = site.trust.with(TrustChange.put(restricted));
        node.refresh();
        revoke("host-1");

        // The first release reads only this member, and no journal.
        TrustSnapshot released = Json.LENIENT
                .read(Files.readAllBytes(folder.resolve("view.json")), ViewFiles.StoredView.class)
                .whole()
                .applyTo(TrustSnapshot.EMPTY);
        assertThat(released.policy("orders").orElseThrow().callers()).isEmpty();
        assertThat(journal()).isNotEmptyFile();
        for (NodeClient reader : List.of(node, NodeClient.open(folder))) {
            assertThat(reader.state().trust().policy("orders")).contains(restricted);
        }
    }

    private void revoke(String id) {
        site.trust = site.trust.with(TrustChange.revoke(id));
        node.refresh();
    }

    private Path journal() throws IOException {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.jsonl")) {
            return files.iterator().next();
        }
    }
}
