package dev.countersign.ejb.access;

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

/** Named tokens, as the console shows them. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class TokenTable {
    @Inject
    Database database;

    @Inject
    Clock clock;

    @Needs(Role.ADMIN)
    public TablePage<ApiToken> page(Actor actor, TableRequest request) {
        return database.read(em -> new TableQuery<>(ApiTokenRow.class)
                .column("name", "r.name")
                .column("created", "r.created", "r.name")
                .column("expires", "r.expires", "r.name")
                .usually("name", false)
                .page(em, request)
                .map(row -> row.view(clock.instant())));
    }
}
