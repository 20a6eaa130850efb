package dev.countersign.ejb.trust;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.trust.Stamp;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.access.Actor;
import dev.countersign.ejb.audit.AuditRow;
import dev.countersign.ejb.site.SiteState;
import dev.countersign.ejb.site.Vault;
import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One transaction that changes trust. No other runs at the same time at this site, so what it reads stays true. */
public final class TrustEdit {
    private final EntityManager em;
    private final SiteState site;
    private final Actor actor;
    private final Instant now;
    private final Vault vault;
    private final Consumer<Changing> observers;
    private TrustSnapshot trust;
    private long revision;

    TrustEdit(
            EntityManager em,
            SiteState site,
            TrustSnapshot trust,
            Actor actor,
            Instant now,
            Vault vault,
            Consumer<Changing> observers) {
        this.em = em;
        this.site = site;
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

    public Actor actor() {
        return actor;
    }

    public Instant now() {
        return now;
    }

    public void apply(TrustChange change) {
        write(change, site.nextStamp(now), true);
    }

    /** Applies a change that another site made, under that site's stamp. */
    public void apply(TrustChange change, Stamp stamp) {
        site.observe(stamp);
        write(change, stamp, false);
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

    private void write(TrustChange change, Stamp stamp, boolean local) {
        if (revision == 0) {
            revision = site.nextRevision();
        }
        TrustTable table = TrustTable.of(change);
        Optional<TrustRow> stored = table.find(em, change.key());
        TrustRow row = stored.orElseGet(table::newRow);
        row.write(change, stamp, revision, vault);
        if (stored.isEmpty()) {
            em.persist(row);
        }
        TrustSnapshot before = trust;
        trust = trust.with(change);
        observers.accept(new Changing(this, change, before, local));
    }
}
