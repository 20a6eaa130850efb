package dev.countersign.ejb.security.audit;

import dev.countersign.core.Text;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.EventLog;
import dev.countersign.ejb.platform.site.StartedEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.util.logging.Level;

/** Logs each audit entry once it is committed, at the instance that wrote it. */
@ApplicationScoped
class AuditEvents {
    @Inject
    Database database;

    @Inject
    EventLog events;

    /** Before the other observers, which may write entries. */
    void start(@Observes @Priority(1) StartedEvent started) {
        database.afterCommittedInsert(AuditRow.class, row -> log(row.entry()));
    }

    private void log(AuditEntry entry) {
        String message = entry.action() + " " + Text.quote(entry.subject()) + " by " + Text.quote(entry.actor())
                + (entry.source().isEmpty() ? "" : " from " + entry.source())
                + (entry.detail().isEmpty() ? "" : ": " + entry.detail());
        events.log(Level.INFO, "audit", message, entry);
    }
}
