package dev.countersign.ejb.keyring;

import dev.countersign.core.ProblemException;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.ejb.access.Actor;
import dev.countersign.ejb.access.Needs;
import dev.countersign.ejb.access.Role;
import dev.countersign.ejb.access.RoleCheck;
import dev.countersign.ejb.browse.TablePage;
import dev.countersign.ejb.browse.TableQuery;
import dev.countersign.ejb.browse.TableRequest;
import dev.countersign.ejb.database.Database;
import dev.countersign.ejb.trust.KeyringRow;
import dev.countersign.ejb.trust.TrustRows;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.util.Comparator;
import java.util.List;

/** Keyrings, as the console shows them. Only one whose rotation is under way comes with its status. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class KeyringTable {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    RecentStatuses statuses;

    @Needs(Role.VIEWER)
    public TablePage<KeyringView> page(Actor actor, String search, TableRequest request) {
        store.refresh();
        TablePage<KeyringRow> rows = database.read(em -> new TableQuery<>(KeyringRow.class)
                .where("r.deleted = false")
                .search(search, "r.id")
                .column("name", "r.id")
                .usually("name", false)
                .page(em, request));
        List<KeyringView> views = rows.items().stream()
                .flatMap(row ->
                        store.snapshot().keyring(row.id()).map(keyring -> view(keyring, row.revision())).stream())
                .toList();
        return new TablePage<>(views, rows.total(), rows.more());
    }

    /** By name, and without their revisions. */
    @Needs(Role.VIEWER)
    public List<KeyringView> all(Actor actor) {
        return store.snapshot().keyrings().stream()
                .sorted(Comparator.comparing(Keyring::name))
                .map(keyring -> view(keyring, 0))
                .toList();
    }

    /** With its status, under way or not, and every holder. */
    @Needs(Role.VIEWER)
    public KeyringView get(Actor actor, String name) {
        store.refresh();
        return database.read(em -> TrustRows.find(em, KeyringRow.class, name))
                .flatMap(row -> store.snapshot()
                        .keyring(name)
                        .map(keyring -> KeyringView.of(keyring, statuses.of(keyring), row.revision(), null)))
                .orElseThrow(() -> ProblemException.notFound("keyring", name));
    }

    private KeyringView view(Keyring keyring, long revision) {
        return KeyringView.of(keyring, keyring.accepted().size() == 1 ? null : statuses.of(keyring), revision, null);
    }
}
