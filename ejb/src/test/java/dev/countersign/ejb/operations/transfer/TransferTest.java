package dev.countersign.ejb.operations.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.countersign.core.ProblemException;
import dev.countersign.core.TestClock;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestPostgres;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.site.SiteState;
import dev.countersign.ejb.security.audit.AuditFilter;
import dev.countersign.ejb.security.audit.AuditLog;
import dev.countersign.ejb.trust.TrustStore;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TransferTest {
    @TempDir
    Path home;

    @Test
    void anExportOfSeveralPagesHasEveryNodeAndImportsWithoutChange() throws IOException {
        try (TestSite site = new TestSite(home)) {
            ImportService imports = site.get(ImportService.class);
            String file = "id\n=cmd\n"
                    + IntStream.range(0, 2100).mapToObj(i -> "node-" + i + "\n").collect(Collectors.joining());
            assertThat(imports.preview(TestSite.ADMIN, file.getBytes(UTF_8), null)
                            .created())
                    .isEqualTo(2101);
            assertThatThrownBy(() -> imports.apply(TestSite.ADMIN, (file + "a/b").getBytes(UTF_8), null, null))
                    .hasMessageContaining("Line 2103");
            assertThat(site.trust().nodes()).isEmpty();
            assertThat(site.trust().allowlist()).isEmpty();

            imports.apply(TestSite.ADMIN, file.getBytes(UTF_8), null, null);
            assertThat(site.trust().nodes()).hasSize(2101).allMatch(site.trust()::admits);

            byte[] export = bytes(site.get(ExportService.class).nodes(TestSite.ADMIN));
            assertThat(new String(export, UTF_8)).contains("\n'=cmd,");
            assertThat(imports.apply(TestSite.ADMIN, export, null, null))
                    .extracting("created", "changed", "unchanged")
                    .containsExactly(0, 0, 2101);
            String audit =
                    new String(bytes(site.get(ExportService.class).audit(TestSite.ADMIN, AuditFilter.ALL)), UTF_8);
            assertThat(audit.lines().filter(line -> line.contains(",node.import,")))
                    .hasSize(2101);
            assertThat(audit).contains("test-admin,127.0.0.1,export.download,nodes");
        }
    }

    @Test
    void anImportIsRefusedIfItWouldNowDoOtherThanItsPreview() {
        try (TestSite site = new TestSite(home)) {
            ImportService imports = site.get(ImportService.class);
            TrustStore store = site.get(TrustStore.class);
            byte[] file = ("id,public_key\nweb," + SigningKey.generate().publicKey()).getBytes(UTF_8);
            for (int joins = 0; joins < 2; joins++) {
                String plan = imports.preview(TestSite.ADMIN, file, null).plan();
                Node joined = Node.named("web").withKeys(SigningKey.generate().publicKey(), null);
                store.change(TestSite.ADMIN, edit -> edit.apply(TrustChange.put(joined)));

                assertThatThrownBy(() -> imports.apply(TestSite.ADMIN, file, null, plan))
                        .hasMessageContaining("changed since the preview");
                assertThat(site.trust().node("web")).contains(joined);
            }

            String plan = imports.preview(TestSite.ADMIN, file, null).plan();
            store.change(TestSite.ADMIN, edit -> edit.apply(TrustChange.put(Node.named("unrelated"))));
            assertThat(imports.apply(TestSite.ADMIN, file, null, plan).changed())
                    .isEqualTo(1);
        }
    }

    @Test
    void anImportIsJudgedAgainIfTrustChangedWhileItWaitedForTheLock() {
        try (TestSite site = new TestSite(home)) {
            NodeKey key = SigningKey.generate().publicKey();
            byte[] file = ("id,public_key\nfirst,\nlate," + key).getBytes(UTF_8);
            CompletableFuture<ImportReport> result = new CompletableFuture<>();
            Thread importing = new Thread(() -> result.completeAsync(
                    () -> site.get(ImportService.class).apply(TestSite.ADMIN, file, null, null), Runnable::run));

            site.get(TrustStore.class).change(TestSite.ADMIN, edit -> {
                importing.start();
                await().until(() -> Stream.of(importing.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().equals(SiteState.class.getName())
                                && frame.getMethodName().equals("lock")));
                edit.apply(TrustChange.put(Node.named("early").withKeys(key, null)));
            });

            assertThatThrownBy(result::join).hasMessageContaining("Line 3: This key is pinned to node");
            assertThat(site.trust().nodes()).extracting(Node::id).containsExactly("early");
            assertThat(site.get(AuditLog.class)
                            .list(TestSite.ADMIN, AuditFilter.ALL, PageRequest.FIRST)
                            .items())
                    .noneMatch(entry -> entry.action().equals("node.import"));
        }
    }

    @Test
    @Tag("long")
    void theLargestFileWithKeysImportsOnPostgresWhileEveryRevocationSucceeds() {
        try (TestSite site =
                new TestSite(home, TestPostgres.shared().newDatabase().settings(), new TestClock())) {
            byte[] file = IntStream.range(0, 50_000)
                    .mapToObj(i -> "host-" + i + "," + SigningKey.generate().publicKey())
                    .collect(Collectors.joining("\n", "id,public_key\n", ""))
                    .getBytes(UTF_8);
            CompletableFuture<ImportReport> importing = CompletableFuture.supplyAsync(
                    () -> site.get(ImportService.class).apply(TestSite.ADMIN, file, null, null));

            await().atMost(Duration.ofMinutes(10))
                    .pollInterval(Duration.ofSeconds(1))
                    .until(() -> {
                        site.get(TrustStore.class)
                                .change(
                                        TestSite.ADMIN,
                                        edit -> edit.apply(TrustChange.revoke(
                                                UUID.randomUUID().toString())));
                        return importing.isDone();
                    });

            assertThat(importing.join().created()).isEqualTo(50_000);
            assertThat(site.trust().nodes().size()).isEqualTo(50_000);
        }
    }

    @Test
    void anExportThatFailsHalfWaySaysSoInItsLastRow() {
        CsvExport export = new CsvExport("x.csv", List.of(new CsvExport.Field<String>("id", id -> id)), page -> {
            if (page.after().isEmpty()) {
                return new Page<>(List.of("a"), "a");
            }
            throw new ProblemException(ProblemException.Kind.UNAVAILABLE, "The database is gone.");
        });
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        assertThatThrownBy(() -> export.writeTo(out)).hasMessage("The database is gone.");
        assertThat(out.toString(UTF_8)).startsWith("\uFEFFid\r\na\r\nINCOMPLETE: ");
    }

    private static byte[] bytes(CsvExport export) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        export.writeTo(out);
        return out.toByteArray();
    }
}
