package dev.countersign.ejb.audit;

import dev.countersign.ejb.access.Actor;
import dev.countersign.ejb.access.Needs;
import dev.countersign.ejb.access.Role;
import dev.countersign.ejb.access.RoleCheck;
import dev.countersign.ejb.browse.TablePage;
import dev.countersign.ejb.browse.TableQuery;
import dev.countersign.ejb.browse.TableRequest;
import dev.countersign.ejb.browse.TimeSpan;
import dev.countersign.ejb.database.Database;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;

/** The audit log, as the console shows it. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class AuditTable {
    /** Each text is looked for anywhere in its column; {@code search} in the subject and the detail. */
    public record AuditSearch(String search, String actor, String action, TimeSpan span) {}

    @Inject
    Database database;

    @Needs(Role.VIEWER)
    public TablePage<AuditEntry> page(Actor actor, AuditSearch wanted, TableRequest request) {
        return database.read(em -> new TableQuery<>(AuditRow.class)
                .search(wanted.search(), "r.subject", "r.detail")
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
