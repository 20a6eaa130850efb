package dev.countersign.ejb.ticket;

import dev.countersign.ejb.access.Actor;
import dev.countersign.ejb.access.Needs;
import dev.countersign.ejb.access.Role;
import dev.countersign.ejb.access.RoleCheck;
import dev.countersign.ejb.browse.TablePage;
import dev.countersign.ejb.browse.TableQuery;
import dev.countersign.ejb.browse.TableRequest;
import dev.countersign.ejb.database.Database;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.time.Clock;

/** Tickets, as the console shows them. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class TicketTable {
    @Inject
    Database database;

    @Inject
    Clock clock;

    @Needs(Role.VIEWER)
    public TablePage<TicketView> page(Actor actor, String search, TableRequest request) {
        return database.read(em -> new TableQuery<>(TicketRow.class)
                .search(search, "r.node")
                .column("node", "r.node", "r.id")
                .column("created", "r.created", "r.id")
                .column("expires", "r.expires", "r.id")
                .usually("created", true)
                .page(em, request)
                .map(row -> TicketView.of(row.ticket(), clock.instant(), null)));
    }
}
