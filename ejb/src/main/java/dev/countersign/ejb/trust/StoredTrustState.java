package dev.countersign.ejb.trust;

import dev.countersign.core.gossip.Delta;
import dev.countersign.core.gossip.EntryId;
import dev.countersign.core.gossip.ReplicatedRecord;
import dev.countersign.core.gossip.SiteTrustState;
import dev.countersign.core.gossip.SyncCursors;
import dev.countersign.core.gossip.TrustEntry;
import dev.countersign.core.gossip.TrustMerge;
import dev.countersign.core.gossip.VersionVector;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.platform.site.Vault;
import jakarta.persistence.EntityManager;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gossip's access to this site's trust entries and replicated records, during one {@link TrustEdit}. */
public final class StoredTrustState implements SiteTrustState {
    /** No site has this id. */
    private static final String NOBODY = "";

    private final TrustEdit edit;
    private final Vault vault;
    private String sender = NOBODY;
    private int changed;
    private int writtenByMerge;
    private @Nullable VersionVector forgotten;

    StoredTrustState(TrustEdit edit, Vault vault) {
        this.edit = edit;
        this.vault = vault;
    }

    /** The delta that a peer lacks. Call it last in an edit, since it claims to hold all of this revision. */
    public Delta deltaFor(String peer, SyncCursors cursors, @Nullable Delta request) {
        EntityManager em = edit.em();
        String notVia = cursors.complete() ? NOBODY : peer;
        return cursors.delta(
                edit.revision(),
                ForgottenRow.of(em).revision(),
                request,
                TrustTable.rows(em, cursors.sent(), notVia)
                        .map(row -> row.entry(vault).forGossip())
                        .toList(),
                ReplicatedRecords.since(em, cursors.sent(), notVia));
    }

    /** Empty if the delta changed nothing. */
    public Optional<TrustMergedEvent> merge(String peer, Delta delta) {
        sender = peer;
        TrustSnapshot before = edit.trust();
        changed = TrustMerge.into(this, delta.entries(), edit.now());
        writtenByMerge = edit.written().size();

        List<ReplicatedRecord> notes = ReplicatedRecords.merge(edit, delta.notes(), peer);
        return changed == 0 && notes.isEmpty()
                ? Optional.empty()
                : Optional.of(new TrustMergedEvent(edit, before, notes));
    }

    /** Audits the merge. Call it last, since join rules and the full form of some policies are stored after {@link #merge}. */
    public void auditMerge() {
        List<TimestampedChange> written = edit.written();
        Set<EntryId> later = new HashSet<>();
        written.subList(writtenByMerge, written.size()).forEach(one -> later.add(EntryId.of(one.change())));
        written.subList(0, writtenByMerge).forEach(one -> later.remove(EntryId.of(one.change())));
        int entries = changed + later.size();
        if (entries > 0) {
            edit.auditAll("gossip.merge", sender, entries + (entries == 1 ? " entry" : " entries"), List.of());
        }
    }

    @Override
    public TrustSnapshot trust() {
        return edit.trust();
    }

    @Override
    public Optional<TrustEntry> find(EntryId id) {
        return edit.find(id).map(row -> row.entry(vault));
    }

    @Override
    public void forEach(Collection<TrustEntry> entries, Consumer<TrustEntry> work) {
        edit.inBatches(List.copyOf(entries), TrustEntry::id, work);
    }

    @Override
    public VersionVector forgotten() {
        if (forgotten == null) {
            forgotten = ForgottenRow.of(edit.em()).creations();
        }
        return forgotten;
    }

    @Override
    public void store(TrustEntry entry, boolean asReceived) {
        boolean revokes = entry.change() instanceof TrustChange.OfRevocation of
                && of.revoked()
                && !trust().revoked().contains(of.key());
        edit.store(entry, asReceived ? sender : null);
        if (revokes) {
            edit.audit(
                    "node.revoke",
                    entry.change().key(),
                    "at site " + entry.stamp().origin());
        }
    }

    @Override
    public void follow(TrustChange change, String reason) {
        edit.apply(change);
        flag(change.key(), reason);
    }

    @Override
    public void flag(String subject, String what) {
        edit.audit("gossip.conflict", subject, what);
    }
}
