package dev.countersign.ejb.security.audit;

import static dev.countersign.ejb.TestSite.ADMIN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.TestClock;
import dev.countersign.core.json.FieldChange;
import dev.countersign.ejb.TestPostgres;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.operations.transfer.ExportService;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.listing.TimeSpan;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AuditLogTest {
    private static final TimeSpan ALWAYS = new TimeSpan(null, null);

    @TempDir
    Path home;

    private TestSite site;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void filtersMatchWholeNamesAndTheExportObeysThem(boolean postgres) throws IOException {
        try (TestSite started = start(postgres, Map.of())) {
            write("ldap:ada", "policy.put", "orders");
            write("ldap:adam", "node.put", "orders");
            write("ldap:adam", "policy.put", "orders-eu");
            site.get(Database.class)
                    .write(em -> em.persist(row("site:west", "gossip.merge", "west")
                            .withChanges(List.of(new FieldChange("policies/orders", "mode", "enforce", "off")))));

            assertThat(found(new AuditFilter("ldap:ada", "", "", "", ALWAYS))).containsExactly("policy.put orders");
            assertThat(found(new AuditFilter("", "policy", "", "", ALWAYS))).isEmpty();
            assertThat(found(about("orders")))
                    .containsExactlyInAnyOrder("policy.put orders", "node.put orders", "gossip.merge west");
            assertThat(found(about("policies/orders")))
                    .containsExactlyInAnyOrder("policy.put orders", "gossip.merge west");
            assertThat(found(about("nodes/orders"))).containsExactly("node.put orders");
            assertThat(found(about("%"))).isEmpty();
            assertThat(found(about("nodes/' or ''='\0"))).isEmpty();
            assertThat(log().actions(ADMIN)).containsSubsequence("gossip.merge", "node.put", "policy.put");

            ByteArrayOutputStream csv = new ByteArrayOutputStream();
            site.get(ExportService.class).audit(ADMIN, about("policies/orders")).writeTo(csv);
            assertThat(csv.toString(UTF_8))
                    .contains("ldap:ada,", "policies/orders mode: enforce -> off")
                    .doesNotContain("ldap:adam");
        }
    }

    @Test
    void untilIncludesTheWholeDayMinuteOrSecondThatItNames() {
        Instant now = Instant.parse("2030-02-01T00:00:00Z");

        assertThat(Stream.of(
                                "2030-01-31",
                                "2030-01-31 14:05",
                                "2030-01-31 14:05:06 UTC",
                                "2030-01-31T14:05:06.5Z",
                                "1h")
                        .map(text -> TimeSpan.parse(text, text, now))
                        .map(span -> span.from() + " " + span.until()))
                .containsExactly(
                        "2030-01-31T00:00:00Z 2030-01-31T23:59:59.999999Z",
                        "2030-01-31T14:05:00Z 2030-01-31T14:05:59.999999Z",
                        "2030-01-31T14:05:06Z 2030-01-31T14:05:06.999999Z",
                        "2030-01-31T14:05:06.500Z 2030-01-31T14:05:06.500Z",
                        "2030-01-31T23:00:00Z 2030-01-31T23:00:00Z");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theFeedDeliversAnEntryThatCommitsAfterLaterOnes(boolean postgres) {
        try (TestSite started = start(postgres, Map.of())) {
            write("ada", "node.put", "before");
            Page<AuditEntry> tail = feed("", 1);
            assertThat(tail.items()).extracting(AuditEntry::subject).containsExactly("before");

            Page<AuditEntry> meanwhile = site.get(Database.class).transaction(em -> {
                em.persist(row("ada", "node.import", "slow"));
                em.flush();
                return CompletableFuture.supplyAsync(() -> {
                            write("ada", "node.put", "quick-1");
                            write("ada", "node.put", "quick-2");
                            return feed(tail.next(), 1);
                        })
                        .join();
            });
            Page<AuditEntry> rest = feed(meanwhile.next(), 10);

            assertThat(meanwhile.items()).extracting(AuditEntry::subject).containsExactly("quick-1");
            assertThat(rest.items()).extracting(AuditEntry::subject).containsExactly("quick-2", "slow");
            assertThat(feed(rest.next(), 10)).isEqualTo(new Page<>(List.of(), rest.next()));
            // What a reader holds after the site was restored from a backup.
            for (long position : List.of(1L, 1000L)) {
                assertThatThrownBy(() -> feed(new FeedCursor(position, UUID.randomUUID()).toString(), 10))
                        .hasMessageContaining("restored");
            }
        }
    }

    @Test
    void entriesAreKeptUnlessARetentionIsSetAndAReaderIsToldOfAGap() {
        String behind;
        try (TestSite started = start(false, Map.of())) {
            write("ada", "node.put", "old-1");
            behind = feed("", 1).next();
            write("ada", "node.put", "old-2");
            site.clock().advance(Duration.ofDays(4000));
            write("ada", "node.put", "recent");
            feed("", 1);
            site.get(AuditRetentionJob.class).run();
            assertThat(found(AuditFilter.ALL)).contains("node.put old-1");
        }
        assertThatThrownBy(() -> start(false, Map.of("AUDIT_MAX_AGE", "90m"))).hasMessageContaining("at least 1d");
        try (TestSite started = start(false, Map.of("AUDIT_MAX_AGE", "30d"))) {
            site.clock().advance(Duration.ofDays(4029));
            write("ada", "node.put", "new");
            feed("", 1);
            site.get(AuditRetentionJob.class).run();

            assertThat(found(AuditFilter.ALL))
                    .containsExactlyInAnyOrder("node.put recent", "node.put new", "audit.prune audit");
            assertThatThrownBy(() -> feed(behind, 10)).hasMessageContaining("retention");
            assertThat(feed("start", 10).items()).hasSize(3);
        }
    }

    private TestSite start(boolean postgres, Map<String, String> settings) {
        site = new TestSite(
                home, postgres ? TestPostgres.shared().newDatabase().settings() : settings, new TestClock());
        return site;
    }

    private AuditLog log() {
        return site.get(AuditLog.class);
    }

    private Page<AuditEntry> feed(String after, int limit) {
        site.get(AuditNumberingJob.class).run();
        return log().feed(ADMIN, AuditFilter.ALL, new PageRequest(limit, after));
    }

    private static AuditFilter about(String subject) {
        return new AuditFilter("", "", subject, "", ALWAYS);
    }

    private List<String> found(AuditFilter filter) {
        return log().list(ADMIN, filter, PageRequest.FIRST).items().stream()
                .map(entry -> entry.action() + " " + entry.subject())
                .toList();
    }

    private void write(String actor, String action, String subject) {
        site.get(Database.class).write(em -> em.persist(row(actor, action, subject)));
    }

    private AuditRow row(String actor, String action, String subject) {
        site.clock().advance(Duration.ofSeconds(1));
        return new AuditRow(site.clock().instant(), new Actor(actor, Role.ADMIN, ""), action, subject, "");
    }
}
