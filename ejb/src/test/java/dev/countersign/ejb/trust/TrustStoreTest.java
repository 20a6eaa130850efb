package dev.countersign.ejb.trust;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.countersign.core.ProblemException;
import dev.countersign.core.gossip.CreationId;
import dev.countersign.core.gossip.Delta;
import dev.countersign.core.gossip.SyncCursors;
import dev.countersign.core.gossip.TrustEntry;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.AddressRanges;
import dev.countersign.core.policy.ExemptRoute;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.LogicalTimestamp;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.scheduling.Lease;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.platform.site.SiteState;
import dev.countersign.ejb.security.audit.AuditFilter;
import dev.countersign.ejb.security.audit.AuditLog;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.hibernate.Session;
import org.hibernate.SessionEventListener;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrustStoreTest {
    static TestSite site;
    static TrustStore store;

    @BeforeAll
    static void start(@TempDir Path home) {
        site = new TestSite(home);
        store = site.get(TrustStore.class);
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    @Test
    void aKeyringReadsBackAsItWasWrittenAtEveryStep() {
        Instant now = site.clock().instant();
        Keyring keyring = Keyring.create("steps", SecretEncoding.HEX, Secret.random(), now);
        for (int step = 0; step < 7; step++) {
            Keyring next = keyring.replaceAll(Secret.random(), now);
            store.change(ADMIN, edit -> edit.apply(TrustChange.put(next)));

            assertThat(site.trust().keyring("steps")).contains(next);
            keyring = next;
        }
    }

    @Test
    void aPolicyReadsBackAsItWasWritten() {
        Policy policy = Policy.builder("whole", SchemeName.RFC9421, SchemeName.HMAC_HEADERS)
                .callers(Set.of("a<b&c>é"))
                .window(Duration.ofSeconds(90))
                .exempt(List.of(new ExemptRoute("GET", "/health", AddressRanges.parse("10.0.0.0/8"))))
                .upstream(URI.create("http://orders.example:8080"))
                .build();

        store.change(ADMIN, edit -> edit.apply(TrustChange.put(policy)));

        assertThat(site.trust().policy("whole")).contains(policy);
    }

    @Test
    void aDeltaOfSeveralBatchesUpdatesOldRowsAddsNewOnesAndIsNotSentBack() {
        List<String> ids = IntStream.range(0, 1200).mapToObj(i -> "merged-" + i).toList();
        store.change(
                ADMIN,
                edit -> edit.applyAll(ids.subList(0, 700).stream()
                        .map(id -> TrustChange.put(Node.named(id)))
                        .toList()));
        long before = store.revision().number();
        LogicalTimestamp later =
                LogicalTimestamp.after(0, site.clock().instant().plus(Duration.ofDays(1)), "peer");
        List<TrustEntry> entries = ids.stream()
                .map(id -> TrustEntry.edited(
                        null, TrustChange.put(Node.named(id).withRole("theirs")), later, new CreationId("peer", 1)))
                .toList();

        Delta reply = store.edit(ADMIN, edit -> {
            edit.trustState().merge("peer", new Delta(0, 1, false, before, false, entries, List.of()));
            return edit.trustState().deltaFor("peer", new SyncCursors(before, 1, false), null);
        });

        assertThat(ids)
                .allMatch(id -> site.trust().node(id).orElseThrow().role().equals("theirs"));
        // Only the rows that both sites had made differ from what the peer sent.
        assertThat(reply.entries()).hasSize(700);
    }

    @Test
    void aFailedEditLeavesNeitherChangeNorAuditEntry() {
        assertThatThrownBy(() -> store.change(ADMIN, edit -> {
                    edit.apply(TrustChange.allow("half"));
                    edit.audit("allowlist.add", "half", "");
                    edit.em().flush();
                    throw ProblemException.conflict("No.");
                }))
                .hasMessage("No.");
        store.refresh();

        assertThat(site.trust().allowlist()).doesNotContain("half");
        assertThat(site.get(AuditLog.class)
                        .list(ADMIN, AuditFilter.ALL, PageRequest.FIRST)
                        .items())
                .noneMatch(entry -> entry.subject().equals("half"));
    }

    @Test
    void aDeletionLeavesOneTombstoneWithALaterStampEvenIfTheClockWentBack() {
        store.change(ADMIN, edit -> edit.apply(TrustChange.allow("gone")));
        long before = store.revision().number();
        LogicalTimestamp added = since(before - 1).get(0).stamp();
        site.clock().advance(Duration.ofHours(-1));

        store.change(ADMIN, edit -> edit.apply(new TrustChange.OfAllowlist("gone", false)));

        assertThat(since(before)).singleElement().satisfies(tombstone -> {
            assertThat(tombstone.change().removes()).isTrue();
            assertThat(tombstone.stamp()).isGreaterThan(added);
            assertThat(tombstone.stamp().origin())
                    .isEqualTo(site.get(Site.class).id());
        });
    }

    @Test
    void concurrentEditsAreAllKept() {
        IntStream.range(0, 40)
                .parallel()
                .forEach(i -> store.change(ADMIN, edit -> edit.apply(TrustChange.allow("racer-" + i))));

        assertThat(site.trust().allowlist().stream().filter(id -> id.startsWith("racer-")))
                .hasSize(40);
    }

    @Test
    void theLeaseIsTakenAtTheFirstTick() {
        site.tick(Duration.ofSeconds(1));

        assertThat(site.get(Database.class).read(site.get(Lease.class)::holder))
                .contains(site.get(Site.class).instance());
    }

    @Test
    void aCommittedChangeSucceedsAndHoldsEvenIfItCannotBeReadBack() {
        Database database = site.get(Database.class);
        try {
            store.change(ADMIN, edit -> {
                edit.apply(TrustChange.revoke("unread"));
                edit.em().unwrap(Session.class).addEventListeners(new SessionEventListener() {
                    @Override
                    public void end() {
                        database.close();
                    }
                });
            });

            assertThat(site.trust().revoked()).contains("unread");
        } finally {
            database.connect();
            database.migrate();
        }
    }

    @Test
    @Tag("long")
    void aRevocationOutwaitsAnEditThatHoldsTheLockLongerThanTheDatabaseWaits() {
        CompletableFuture<?> revocation = store.edit(ADMIN, edit -> {
            CompletableFuture<?> waiting = CompletableFuture.runAsync(
                    () -> store.change(ADMIN, other -> other.apply(TrustChange.revoke("patient"))));
            await().during(Duration.ofSeconds(12))
                    .atMost(Duration.ofMinutes(1))
                    .pollInSameThread()
                    .until(() -> SiteState.revision(edit.em()) >= 0 && !waiting.isDone());
            return waiting;
        });
        revocation.join();

        assertThat(site.trust().revoked()).contains("patient");
    }

    private static List<TimestampedChange> since(long revision) {
        return site.get(Database.class).read(em -> store.since(em, revision));
    }
}
