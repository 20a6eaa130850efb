package dev.countersign.console.access;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Rows;
import dev.countersign.ejb.audit.AuditEntry;
import dev.countersign.ejb.audit.AuditTable;
import dev.countersign.ejb.browse.TablePage;
import dev.countersign.ejb.browse.TableRequest;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.time.Clock;

/** The audit log. */
@Named
@RequestScoped
public class AuditPage extends ConsolePage {
    @Inject
    AuditTable table;

    @Inject
    Clock clock;

    private final Rows<AuditEntry> rows = new Rows<>(this::read);

    public Rows<AuditEntry> rows() {
        return rows;
    }

    private TablePage<AuditEntry> read(TableRequest request) {
        return table.page(
                actor(),
                new AuditTable.AuditSearch(
                        query.text("search"), query.text("actor"), query.text("action"), query.span(clock.instant())),
                request);
    }
}
