package dev.countersign.ejb.security.audit;

import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.database.TimeCursor;
import dev.countersign.ejb.platform.listing.ListingPage;
import dev.countersign.ejb.platform.listing.ListingQuery;
import dev.countersign.ejb.platform.listing.ListingRequest;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/** Reads the audit log. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class AuditLog {
    @Inject
    Database database;

    /** Newest first. */
    @RequiresRole(Role.VIEWER)
    public Page<AuditEntry> list(Actor actor, AuditFilter filter, PageRequest page) {
        TimeCursor after = TimeCursor.of(page);
        ListingQuery<AuditRow> query = filter.query();
        String time = query.bind(after.time());
        query.where("r.time <= " + time + " and (r.time < " + time + " or r.id < " + query.bind(after.id()) + ")");
        return database.read(em -> page.of(
                        query.ordered(em, "r.time desc, r.id desc"),
                        row -> new TimeCursor(row.entry().time(), row.entry().id()).toString())
                .map(AuditRow::entry));
    }

    /** The entries after a cursor, oldest first, or the last ones if there is no cursor. A cursor to go on from is always given. */
    @RequiresRole(Role.VIEWER)
    public Page<AuditEntry> feed(Actor actor, AuditFilter filter, PageRequest page) {
        return database.read(em -> {
            FeedCursor latest = FeedCursor.latest(em);
            ListingQuery<AuditRow> query = filter.query().where("r.feedPosition <= ?", latest.position());
            Page<AuditRow> rows;
            if (page.after().isEmpty()) {
                List<AuditRow> last = new ArrayList<>(query.ordered(em, "r.feedPosition desc")
                        .setMaxResults(page.limit())
                        .getResultList());
                Collections.reverse(last);
                rows = new Page<>(last, null);
            } else {
                FeedCursor after = FeedCursor.parse(page.after());
                rows = page.of(
                        query.where("r.feedPosition > ?", after.position()).ordered(em, "r.feedPosition"),
                        row -> row.cursor().toString());
                // After the read, so that it also notices a deletion during it.
                after.requireContinuous(em);
            }
            return new Page<>(rows.items(), Objects.requireNonNullElse(rows.next(), latest.toString()))
                    .map(AuditRow::entry);
        });
    }

    /** For the console, which sorts and pages by position. */
    @RequiresRole(Role.VIEWER)
    public ListingPage<AuditEntry> page(Actor actor, AuditFilter filter, ListingRequest request) {
        return database.read(em -> filter.query()
                .column("time", "r.time", "r.id")
                .column("actor", "r.actor", "r.time", "r.id")
                .column("action", "r.action", "r.time", "r.id")
                .usually("time", true)
                .page(em, request)
                .map(AuditRow::entry));
    }

    /** The actions that occur in the log, in alphabetical order. */
    @RequiresRole(Role.VIEWER)
    public List<String> actions(Actor actor) {
        return database.read(em -> em.createQuery("select distinct action from AuditRow order by action", String.class)
                .getResultList());
    }
}
