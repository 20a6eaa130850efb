package dev.countersign.console.access;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.PagedRows;
import dev.countersign.console.page.TypedFields;
import dev.countersign.ejb.platform.listing.ListingPage;
import dev.countersign.ejb.platform.listing.ListingRequest;
import dev.countersign.ejb.security.audit.AuditEntry;
import dev.countersign.ejb.security.audit.AuditFilter;
import dev.countersign.ejb.security.audit.AuditLog;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** The page that lists the audit log. */
@Named
@RequestScoped
public class AuditPage extends ConsolePage {
    @Inject
    AuditLog table;

    @Inject
    Clock clock;

    private final PagedRows<AuditEntry> rows = new PagedRows<>(this::read);

    public PagedRows<AuditEntry> rows() {
        return rows;
    }

    /** The page's filters, which its export obeys too. */
    public static AuditFilter filter(TypedFields fields, Instant now) {
        return new AuditFilter(
                fields.text("actor"),
                fields.text("action"),
                fields.text("subject"),
                fields.text("search"),
                fields.span(now));
    }

    /** Includes the action of a link that no entry has, so that the list shows the filter that is in force. */
    public List<String> actions() {
        return Stream.concat(table.actions(actor()).stream(), Stream.ofNullable(query.optional("action")))
                .distinct()
                .toList();
    }

    private ListingPage<AuditEntry> read(ListingRequest request) {
        return table.page(actor(), filter(query, clock.instant()), request);
    }
}
