package dev.countersign.ejb.fleet.node;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.trust.Suspension;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.security.access.Scoped;
import dev.countersign.ejb.trust.AllowlistRow;
import dev.countersign.ejb.trust.TrustRows;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.time.Instant;
import java.util.Optional;

/** Administers the allowlist: the ids of the nodes and sites that may take part. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class AllowlistService {
    /** One id on the allowlist. */
    public record Listing(String id, Instant since) {
        static Listing of(AllowlistRow row) {
            return new Listing(row.id(), row.stamp().instant());
        }
    }

    @Inject
    TrustStore store;

    @Inject
    SiteMapCache sites;

    @Inject
    Database database;

    @RequiresRole(Role.VIEWER)
    public Page<Listing> list(Actor actor, PageRequest page) {
        return database.read(em -> TrustRows.page(em, AllowlistRow.class, page).map(Listing::of));
    }

    @RequiresRole(Role.VIEWER)
    public Listing get(Actor actor, String id) {
        return database.read(em -> TrustRows.find(em, AllowlistRow.class, id).map(Listing::of))
                .or(() -> Optional.ofNullable(store.snapshot().suspensions().get(id))
                        .filter(Suspension::allowlisted)
                        .map(suspension -> new Listing(id, suspension.since())))
                .orElseThrow(() -> notListed(id));
    }

    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public Listing add(Actor actor, String id) {
        Names.nodeId("id", id);
        store.change(actor, edit -> {
            sites.requireAdminIfSite(actor, edit.em(), id);
            AllowlistRow.set(edit, id, true);
        });
        return get(actor, id);
    }

    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public void remove(Actor actor, String id) {
        store.change(actor, edit -> {
            sites.requireAdminIfSite(actor, edit.em(), id);
            if (!edit.trust().isListed(id)) {
                throw notListed(id);
            }
            AllowlistRow.set(edit, id, false);
        });
    }

    private static ProblemException notListed(String id) {
        return ProblemException.notFound("allowlist entry", id);
    }
}
