package dev.countersign.ejb.rotation;

import dev.countersign.core.verify.Caller;
import dev.countersign.core.verify.Verdict;
import dev.countersign.ejb.database.Database;
import dev.countersign.ejb.site.Site;
import dev.countersign.ejb.site.Started;
import dev.countersign.ejb.site.Stopping;
import dev.countersign.ejb.timer.Background;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Notes in memory who signs with which version, and writes that in batches. Each batch says how far the record is
 * complete, so that the notes that a crash loses are never mistaken for quiet.
 */
@ApplicationScoped
public class UseRecorder {
    private static final Duration PAUSE = Duration.ofMillis(500);

    /** While no rotation is under way nothing waits for the notes. */
    private static final Duration IDLE_PAUSE = Duration.ofSeconds(5);

    private static final String UPSERT = """
            insert into VersionUseRow as stored (secretVersion, node, lastUse) values (:version, :node, :time)
            on conflict (secretVersion, node) do update set lastUse = greatest(stored.lastUse, excluded.lastUse)""";

    /** One order, so that instances lock rows in the same order. */
    private static final Comparator<VersionUseRow.Key> ORDER =
            Comparator.comparing(VersionUseRow.Key::secretVersion).thenComparing(VersionUseRow.Key::node);

    private final Map<VersionUseRow.Key, Long> unwritten = new ConcurrentHashMap<>();
    private volatile Instant lastWritten = Instant.EPOCH;

    @Inject
    Database database;

    @Inject
    TrustStore store;

    @Inject
    Site site;

    @Inject
    Background background;

    @Inject
    Clock clock;

    void start(@Observes Started started) {
        if (database.isEmbedded()) {
            // Only one process can open the embedded database, so every earlier instance has ended by now.
            database.write(em -> em.createQuery("update UseRecorderRow set servesUntil = :now where servesUntil > :now")
                    .setParameter("now", clock.instant())
                    .executeUpdate());
        }
        flush();
        background.every(PAUSE, "Recording the use of secrets", this::flushIfDue);
    }

    /** An instance that stops in order leaves no gap behind. */
    void stop(@Observes Stopping stopping) {
        flush();
        database.write(em -> em.remove(em.find(UseRecorderRow.class, site.instance())));
    }

    /** Notes the versions that an accepted request was signed with. Runs no SQL. */
    public void note(Verdict verdict) {
        if (verdict instanceof Verdict.Accepted accepted) {
            note(accepted.caller());
            accepted.cosigners().forEach(this::note);
        }
    }

    /** Writes the notes. What fails to be written is kept for the next time. */
    public synchronized void flush() {
        Instant now = clock.instant();
        long trustRevision = store.revision().number();
        Map<VersionUseRow.Key, Long> batch = new TreeMap<>(ORDER);
        batch.putAll(unwritten);
        Instant servesUntil = now.plus(IDLE_PAUSE).plus(PAUSE).plus(store.maxAge());
        database.write(em -> {
            batch.forEach((key, millis) -> em.createQuery(UPSERT)
                    .setParameter("version", key.secretVersion())
                    .setParameter("node", key.node())
                    .setParameter("time", Instant.ofEpochMilli(millis))
                    .executeUpdate());
            em.merge(new UseRecorderRow(site.instance(), trustRevision, now, servesUntil));
        });
        batch.forEach(unwritten::remove);
        lastWritten = now;
    }

    private void note(Caller caller) {
        if (caller.secret() != null) {
            String node = Objects.requireNonNullElse(caller.node(), VersionUseRow.NO_NODE);
            unwritten.put(new VersionUseRow.Key(caller.secret().id(), node), clock.millis());
        }
    }

    private void flushIfDue() {
        if (Duration.between(lastWritten, clock.instant()).abs().compareTo(IDLE_PAUSE) >= 0
                || store.snapshot().keyrings().stream()
                        .anyMatch(keyring -> keyring.accepted().size() > 1)) {
            flush();
        }
    }
}
