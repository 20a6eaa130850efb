package dev.countersign.ejb.security.audit;

import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.database.TimeCursor;
import dev.countersign.ejb.platform.listing.ListingPage;
import dev.countersign.ejb.platform.listing.ListingQuery;
import dev.countersign.ejb.platform.listing.ListingRequest;
import dev.countersign.ejb.platform.listing.TimeSpan;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;

/** Reads the audit log. Nothing edits it. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class AuditLog {
    /** Each text is looked for anywhere in its column; {@code search} in the subject, the detail and the changes. */
    public record AuditSearch(String search, String actor, String action, TimeSpan span) {}

    @Inject
    Database database;

    /** Newest first. */
    @RequiresRole(Role.VIEWER)
    public Page<AuditEntry> list(Actor actor, PageRequest page) {
        TimeCursor after = TimeCursor.of(page);
        return database.read(em -> page.of(
                        em.createQuery(
                                        "from AuditRow where time <= :time and (time < :time or id < :id) order by time desc, id desc",
                                        AuditRow.class)
                                .setParameter("time", after.time())
                                .setParameter("id", after.id()),
                        row -> new TimeCursor(row.entry().time(), row.entry().id()).toString())
                .map(AuditRow::entry));
    }

    /** For the console, which sorts and pages by position. */
    @RequiresRole(Role.VIEWER)
    public ListingPage<AuditEntry> page(Actor actor, AuditSearch wanted, ListingRequest request) {
        return database.read(em -> new ListingQuery<>(AuditRow.class)
                .search(wanted.search(), "r.subject", "r.detail", "r.changes")
                .search(wanted.actor(), "r.actor")
                .search(wanted.action(), "r.action")
                .where("r.time >= ?", wanted.span().from())
                .where("r.time <= ?", wanted.span().until())
                .column("time", "r.time", "r.id")
                .column("actor", "r.actor", "r.time", "r.id")
                .column("action", "r.action", "r.time", "r.id")
                .usually("time", true)
                .page(em, request)
                .map(AuditRow::entry));
    }
}
