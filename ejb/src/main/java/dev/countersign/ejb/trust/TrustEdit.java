package dev.countersign.ejb.trust;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.gossip.Birth;
import dev.countersign.core.gossip.EntryId;
import dev.countersign.core.gossip.TrustEntry;
import dev.countersign.core.quorum.Motion;
import dev.countersign.core.trust.Stamp;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.access.Actor;
import dev.countersign.ejb.audit.AuditRow;
import dev.countersign.ejb.site.SiteState;
import dev.countersign.ejb.site.Vault;
import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One transaction that changes trust. No other runs at the same time at this site, so what it reads stays true. */
public final class TrustEdit {
    private final EntityManager em;
    private final SiteState site;
    private final String run;
    private final Actor actor;
    private final Instant now;
    private final Vault vault;
    private final Consumer<Changing> observers;
    private final Set<Motion> motions = new LinkedHashSet<>();
    private TrustSnapshot trust;
    private long revision;

    TrustEdit(
            EntityManager em,
            SiteState site,
            String run,
            TrustSnapshot trust,
            Actor actor,
            Instant now,
            Vault vault,
            Consumer<Changing> observers) {
        this.em = em;
        this.site = site;
        this.run = run;
        this.trust = trust;
        this.actor = actor;
        this.now = now;
        this.vault = vault;
        this.observers = observers;
    }

    /** Current trust, with this edit's changes so far. */
    public TrustSnapshot trust() {
        return trust;
    }

    public EntityManager em() {
        return em;
    }

    public Instant now() {
        return now;
    }

    public void apply(TrustChange change) {
        EntryId id = EntryId.of(change);
        Optional<TrustRow> stored = TrustTable.of(id).find(em, id.key());
        TrustEntry before = stored.map(row -> row.entry(vault)).orElse(null);
        write(stored, TrustEntry.edited(before, change, nextStamp(), new Birth(run, touch())), null, true);
    }

    /** Trust as gossip sees it. */
    public StoredReplica replica() {
        return new StoredReplica(this, vault);
    }

    /** Makes this edit depend on other sites' votes. It is then run again, once they are in. */
    public void move(Motion motion) {
        motions.add(motion);
    }

    /** Gives this edit a revision, which it returns, so that every instance notices it. */
    public long touch() {
        if (revision == 0) {
            revision = site.nextRevision();
        }
        return revision;
    }

    public void audit(String action, String subject, String detail) {
        em.persist(new AuditRow(now, actor, action, subject, detail));
    }

    /** Refuses to go on if the entry has changed since its editor read it at {@code expected}; 0 expects no entry. */
    public void expect(Class<? extends TrustRow> table, String key, @Nullable Long expected) {
        if (expected != null
                && expected
                        != TrustRows.find(em, table, key)
                                .map(TrustRow::revision)
                                .orElse(0L)
                                .longValue()) {
            throw new ProblemException(
                    ProblemException.Kind.CONFLICT,
                    "revision",
                    "Someone else has changed " + Text.quote(key)
                            + " since you read it. Read it again, then repeat your change.",
                    Map.of());
        }
    }

    /** The site's latest revision, which is this edit's if it has written anything. */
    long revision() {
        return site.revision();
    }

    Stamp nextStamp() {
        return site.nextStamp(now);
    }

    Set<Motion> motions() {
        return motions;
    }

    /** Stores the outcome of a merge. */
    void store(TrustEntry entry, @Nullable String via) {
        write(TrustTable.of(entry.id()).find(em, entry.change().key()), entry, via, false);
    }

    private void write(Optional<TrustRow> stored, TrustEntry entry, @Nullable String via, boolean local) {
        TrustChange change = entry.change();
        TrustRow row = stored.orElseGet(TrustTable.of(entry.id())::newRow);
        row.write(entry, touch(), via, now, vault);
        if (stored.isEmpty()) {
            em.persist(row);
        }
        TrustSnapshot before = trust;
        trust = trust.with(change);
        observers.accept(new Changing(this, change, before, local));
    }
}
