package dev.countersign.ejb.trust;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.gossip.CreationId;
import dev.countersign.core.gossip.EntryId;
import dev.countersign.core.gossip.TrustEntry;
import dev.countersign.core.json.FieldChange;
import dev.countersign.core.quorum.Proposal;
import dev.countersign.core.trust.LogicalTimestamp;
import dev.countersign.core.trust.ScopeRules;
import dev.countersign.core.trust.Suspension;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.platform.database.Batches;
import dev.countersign.ejb.platform.site.SiteState;
import dev.countersign.ejb.platform.site.Vault;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.audit.AuditRow;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FlushModeType;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.hibernate.Session;
import org.jspecify.annotations.Nullable;

/** One transaction that changes trust. No other runs at the same time at this site, so what it reads stays true. */
public final class TrustEdit {
    private static final int BATCH = 500;

    private final EntityManager em;
    private final SiteState site;
    private final String run;
    private final Actor actor;
    private final Instant now;
    private final Vault vault;
    private final Consumer<TrustChangeEvent> observers;
    private final @Nullable ScopeRules scopeRules;
    private final Set<Proposal> proposals = new LinkedHashSet<>();
    private final List<TimestampedChange> written = new ArrayList<>();

    /** The rows of the current batch. An empty value means that the table has none. */
    private final Map<EntryId, Optional<TrustRow>> batchRows = new HashMap<>();

    private UnauditedChanges unaudited = new UnauditedChanges();
    private TrustSnapshot trust;
    private long revision;

    /** Above 0 while observers add what follows from a change, such as the rotations after a revocation. No scope bounds that. */
    private int observing;

    TrustEdit(
            EntityManager em,
            SiteState site,
            String run,
            TrustSnapshot trust,
            Actor actor,
            Instant now,
            Vault vault,
            Consumer<TrustChangeEvent> observers,
            @Nullable ScopeRules scopeRules) {
        this.scopeRules = scopeRules;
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

    /** Present if the actor is limited to a scope. {@link #apply} consults it; any other effect of the edit must do so itself. */
    public Optional<ScopeRules> scopeRules() {
        return Optional.ofNullable(scopeRules);
    }

    public void apply(TrustChange wanted) {
        TrustChange change = scopeRules == null || observing > 0 ? wanted : scopeRules.admit(wanted, trust);
        Suspension.changesFor(change, trust).forEach(this::writeLocal);
    }

    private void writeLocal(TrustChange change) {
        EntryId id = EntryId.of(change);
        Optional<TrustRow> stored = find(id);
        TrustEntry before = stored.map(row -> row.entry(vault)).orElse(null);
        write(
                stored,
                before == null ? null : before.change(),
                TrustEntry.edited(before, change, nextStamp(), new CreationId(run, touch())),
                null,
                true);
    }

    /** As {@link #apply}, for many changes. */
    public void applyAll(List<TrustChange> changes) {
        inBatches(changes, EntryId::of, this::apply);
    }

    /** Gossip's access to trust within this edit. */
    public StoredTrustState trustState() {
        return new StoredTrustState(this, vault);
    }

    /** Makes this edit depend on other sites' votes. It is then run again, once they are in. */
    public void propose(Proposal proposal) {
        proposals.add(proposal);
    }

    /** Gives this edit a revision, which it returns, so that every instance notices it. */
    public long touch() {
        if (revision == 0) {
            revision = site.nextRevision();
        }
        return revision;
    }

    /** Writes an audit entry, which lists what this edit has changed under the key {@code subject} since the last one. */
    public void audit(String action, String subject, String detail) {
        audit(action, subject, detail, unaudited.take(subject));
    }

    /** Writes an audit entry for a change of something other than trust. */
    public void audit(String action, String subject, String detail, List<FieldChange> changes) {
        em.persist(new AuditRow(now, actor, action, subject, detail).withChanges(changes));
    }

    /** Writes an audit entry that lists {@code own}, and every change of this edit that no entry lists yet. */
    public void auditAll(String action, String subject, String detail, List<FieldChange> own) {
        List<FieldChange> changes = new ArrayList<>(own);
        changes.addAll(unaudited.all());
        em.persist(new AuditRow(now, actor, action, subject, detail).withChanges(changes, unaudited.isIncomplete()));
        unaudited = new UnauditedChanges();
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

    LogicalTimestamp nextStamp() {
        return site.nextStamp(now);
    }

    Set<Proposal> proposals() {
        return proposals;
    }

    /** Stores the outcome of a merge. */
    void store(TrustEntry entry, @Nullable String via) {
        Optional<TrustRow> stored = find(entry.id());
        write(stored, stored.map(row -> row.change(vault)).orElse(null), entry, via, false);
    }

    List<TimestampedChange> written() {
        return written;
    }

    Optional<TrustRow> find(EntryId id) {
        return Objects.requireNonNullElseGet(
                batchRows.get(id), () -> TrustTable.of(id).find(em, id.key()));
    }

    /** Reads each batch's rows in one query for each table, and writes them before the next batch is read. */
    <T> void inBatches(List<T> items, Function<T, EntryId> idOf, Consumer<T> work) {
        if (items.size() > BATCH) {
            em.unwrap(Session.class).doWork(TrustEdit::planEachQueryAfresh);
        }
        for (List<T> batch : Batches.of(items, BATCH)) {
            load(batch.stream()
                    .map(idOf)
                    .filter(id -> TrustTable.of(id).isPerNode())
                    .toList());
            // Otherwise each statement that an observer runs would first inspect every row of the batch.
            em.setFlushMode(FlushModeType.COMMIT);
            batch.forEach(work);
            em.setFlushMode(FlushModeType.AUTO);
            em.flush();
            batchRows.values().forEach(row -> row.ifPresent(em::detach));
            batchRows.clear();
        }
    }

    /** PostgreSQL would keep the plan that it made while a table was small, and scan the growing table for every batch. */
    private static void planEachQueryAfresh(Connection connection) throws SQLException {
        if (connection.getMetaData().getDatabaseProductName().equals("PostgreSQL")) {
            try (Statement statement = connection.createStatement()) {
                statement.execute("set local plan_cache_mode = force_custom_plan");
            }
        }
    }

    private void load(List<EntryId> ids) {
        ids.forEach(id -> batchRows.put(id, Optional.empty()));
        ids.stream()
                .collect(Collectors.groupingBy(EntryId::kind))
                .forEach((kind, ofKind) -> TrustTable.of(ofKind.get(0))
                        .findAll(em, ofKind.stream().map(EntryId::key).toList())
                        .forEach(row -> batchRows.put(new EntryId(kind, row.id()), Optional.of(row))));
    }

    private void write(
            Optional<TrustRow> stored,
            @Nullable TrustChange old,
            TrustEntry entry,
            @Nullable String via,
            boolean local) {
        TrustChange change = entry.change();
        TrustRow row = stored.orElseGet(TrustTable.of(entry.id())::newRow);
        row.write(entry, touch(), via, now, vault);
        if (stored.isEmpty()) {
            em.persist(row);
            batchRows.replace(entry.id(), Optional.of(row));
        }
        written.add(new TimestampedChange(change, entry.stamp(), revision));
        TrustSnapshot before = trust;
        trust = trust.with(change);
        UnauditedChanges outer = unaudited;
        outer.add(old, change, before);
        // An observer's audit entry lists only the observer's own changes.
        unaudited = new UnauditedChanges();
        observing++;
        try {
            observers.accept(new TrustChangeEvent(this, change, before, local));
        } finally {
            observing--;
        }
        outer.addAll(unaudited);
        unaudited = outer;
    }
}
