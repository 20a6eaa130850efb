package dev.countersign.ejb.verification;

import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.TrustChangeEvent;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustMergedEvent;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;

/**
 * Keeps a new policy from inheriting what was recorded under its name. Earlier rejections and counts stay under another
 * name, so that the site's history is whole. Earlier calls are deleted, since they serve only to judge the policy.
 */
@ApplicationScoped
class EarlierPolicies {
    /** No policy's name has a space. */
    static final String SUFFIX = " (earlier)";

    private static final String DELETED = "policy-deleted/";
    private static final Duration DELETION_KEPT = Duration.ofDays(30);

    /** Tells a site that gets a deletion and the next creation in one merge that the policy is a new one. */
    private record Deletion(Instant time) {}

    void changed(@Observes TrustChangeEvent event) {
        if (event.change() instanceof TrustChange.OfPolicy of) {
            TrustEdit edit = event.edit();
            if (of.removes() && event.local()) {
                ReplicatedRecords.write(
                        edit, DELETED + of.key(), 0, edit.now().plus(DELETION_KEPT), new Deletion(edit.now()));
            } else if (!of.removes() && event.before().policy(of.key()).isEmpty()) {
                setAside(edit, of.key());
            }
        }
    }

    void merged(@Observes TrustMergedEvent merged) {
        merged.under(DELETED, Deletion.class).keySet().stream()
                .filter(name -> merged.edit().trust().policy(name).isPresent())
                .forEach(name -> setAside(merged.edit(), name));
    }

    /** Takes the tables in the order in which {@link ActivityWriter} locks them. */
    private static void setAside(TrustEdit edit, String name) {
        rename(edit, "RejectionRow", name, name + SUFFIX);
        // The name is part of the key, and two earlier policies may have counts in one minute.
        rename(edit, "TrafficRow", name, UUID.randomUUID() + SUFFIX);
        edit.em()
                .createQuery("delete from CallRow where policy = :name")
                .setParameter("name", name)
                .executeUpdate();
    }

    private static void rename(TrustEdit edit, String rows, String name, String next) {
        edit.em()
                .createQuery("update " + rows + " set policy = :next where policy = :name")
                .setParameter("next", next)
                .setParameter("name", name)
                .executeUpdate();
    }
}
