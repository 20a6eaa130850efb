package dev.countersign.ejb.gossip;

import dev.countersign.core.gossip.EntryId;
import dev.countersign.core.gossip.TrustEntry;
import dev.countersign.core.gossip.TrustMerge;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.TrustChangeEvent;
import dev.countersign.ejb.trust.TrustEdit;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import java.util.List;

/**
 * Replicates join rules, whose entries the first release cannot parse. Each site publishes its latest change of a rule in
 * a replicated record, which an older site stores and relays unread. The records of all sites are merged as entries are.
 */
@ApplicationScoped
class JoinRuleReplication {
    private static final String PREFIX = "join-rule/";

    void publish(@Observes TrustChangeEvent event) {
        if (event.local() && event.change() instanceof TrustChange.OfJoinRule change) {
            TrustEntry entry =
                    event.edit().trustState().find(EntryId.of(change)).orElseThrow();
            String id = PREFIX + change.key() + "/" + entry.stamp().origin();
            ReplicatedRecords.write(event.edit(), id, entry.stamp().time(), null, entry);
        }
    }

    /** Merges all records, including those that this site stored before it was upgraded. */
    void restore(TrustEdit edit) {
        List<TrustEntry> entries = ReplicatedRecords.under(edit.em(), PREFIX, TrustEntry.class).values().stream()
                .filter(entry -> entry.change() instanceof TrustChange.OfJoinRule)
                .toList();
        int changed = TrustMerge.into(edit.trustState(), entries, edit.now());
        if (changed > 0) {
            edit.audit("gossip.merge", "join-rules", changed + (changed == 1 ? " entry" : " entries"));
        }
    }
}
