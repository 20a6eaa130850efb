package dev.countersign.ejb.fleet.node;

import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.scheduling.ScheduledJob;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.trust.SuspensionRow;
import dev.countersign.ejb.trust.TrustRows;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Duration;

/**
 * Resumes the nodes whose suspension is over. Only the site that made a suspension ends it: a site that was cut off could otherwise
 * put a node back on the allowlist that had since been taken off.
 */
@ApplicationScoped
class SuspensionExpiryJob implements ScheduledJob {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    Site site;

    @Inject
    Clock clock;

    @Override
    public Duration every() {
        return Duration.ofSeconds(1);
    }

    @Override
    public void run() {
        store.snapshot().suspensions().forEach((id, suspension) -> {
            if (suspension.isOver(clock.instant()) && wasMadeHere(id)) {
                store.change(Actor.SYSTEM, edit -> {
                    if (suspension.equals(edit.trust().suspensions().get(id))) {
                        edit.apply(new TrustChange.OfSuspension(id, null));
                        edit.audit("node.resume", id, "its suspension was over");
                    }
                });
            }
        });
    }

    private boolean wasMadeHere(String id) {
        return database.read(em -> TrustRows.find(em, SuspensionRow.class, id))
                .filter(row -> row.lineage().basis().origin().equals(site.id()))
                .isPresent();
    }
}
