package dev.countersign.ejb.gossip;

import dev.countersign.core.gossip.EntryId;
import dev.countersign.core.gossip.TrustEntry;
import dev.countersign.core.gossip.TrustMerge;
import dev.countersign.core.trust.Suspension;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.TrustChangeEvent;
import dev.countersign.ejb.trust.TrustEdit;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import java.util.List;
import java.util.Map;

/**
 * Replicates join rules and suspensions, whose entries the first release cannot parse. Each site publishes its latest change of one in
 * a replicated record, which an older site stores and relays unread. The records of all sites are merged as entries are.
 */
@ApplicationScoped
class RecordedEntryReplication {
    private static final String JOIN_RULES = "join-rule/";
    private static final String SUSPENSIONS = "suspension/";

    void publish(@Observes TrustChangeEvent event) {
        TrustChange change = event.change();
        if (event.local() && change.travelsInRecord()) {
            TrustEntry entry =
                    event.edit().trustState().find(EntryId.of(change)).orElseThrow();
            String id = (change instanceof TrustChange.OfJoinRule ? JOIN_RULES : SUSPENSIONS) + change.key() + "/"
                    + entry.stamp().origin();
            ReplicatedRecords.write(event.edit(), id, entry.stamp().time(), null, entry);
        }
    }

    /** Merges all records, including those that this site stored before it was upgraded. */
    void restore(TrustEdit edit) {
        int changed = merge(edit, JOIN_RULES);
        if (changed > 0) {
            edit.audit("gossip.merge", "join-rules", changed + (changed == 1 ? " entry" : " entries"));
        }
        Map<String, Suspension> before = edit.trust().suspensions();
        merge(edit, SUSPENSIONS);
        Map<String, Suspension> after = edit.trust().suspensions();
        before.keySet().stream()
                .filter(id -> !after.containsKey(id))
                .forEach(id -> edit.audit("node.resume", id, "at another site"));
        after.forEach((id, suspension) -> {
            if (!suspension.equals(before.get(id))) {
                edit.audit("node.suspend", id, "at another site: " + suspension.reason());
            }
            if (edit.trust().allowlist().contains(id)) {
                edit.trustState()
                        .follow(
                                new TrustChange.OfSuspension(id, suspension),
                                "another site allowlisted it, which was undone since it is suspended");
            }
        });
    }

    private static int merge(TrustEdit edit, String prefix) {
        List<TrustEntry> entries = ReplicatedRecords.under(edit.em(), prefix, TrustEntry.class).values().stream()
                .filter(entry -> entry.change().travelsInRecord())
                .toList();
        return TrustMerge.into(edit.trustState(), entries, edit.now());
    }
}
