package dev.countersign.ejb.ticket;

import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.database.Database;
import dev.countersign.ejb.timer.Duty;
import dev.countersign.ejb.trust.Changing;
import dev.countersign.ejb.trust.TrustEdit;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Duration;

/** Voids a revoked node's tickets, and forgets old ones. */
@ApplicationScoped
class TicketUpkeep implements Duty {
    /** Until then a late node still learns that its ticket has expired, and not just that it is unknown. */
    static final Duration KEPT = Duration.ofDays(7);

    @Inject
    Database database;

    @Inject
    Clock clock;

    void voidOnRevocation(@Observes Changing changing) {
        if (changing.change() instanceof TrustChange.OfRevocation revocation) {
            TrustEdit edit = changing.edit();
            TicketRow.unusedFor(edit.em(), revocation.key()).forEach(row -> row.voidIfRevoked(edit));
        }
    }

    @Override
    public Duration every() {
        return Duration.ofHours(1);
    }

    @Override
    public void run() {
        database.write(em -> em.createQuery("delete from TicketRow where expires < :limit")
                .setParameter("limit", clock.instant().minus(KEPT))
                .executeUpdate());
    }
}
