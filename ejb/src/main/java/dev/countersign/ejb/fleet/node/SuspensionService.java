package dev.countersign.ejb.fleet.node;

import dev.countersign.core.ProblemException;
import dev.countersign.core.trust.Suspension;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.security.access.Scoped;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Suspends and resumes nodes. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class SuspensionService {
    @Inject
    TrustStore store;

    @Inject
    SiteMapCache sites;

    /** Replaces any suspension that the node has. Without a length, it lasts until the node is resumed. */
    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public Suspension suspend(Actor actor, String id, @Nullable String reason, @Nullable Duration length) {
        return store.edit(actor, edit -> {
            TrustSnapshot trust = edit.trust();
            sites.requireAdminIfSite(actor, edit.em(), id);
            if (trust.node(id).isEmpty() && !trust.isListed(id)) {
                throw ProblemException.notFound("node", id);
            }
            Suspension suspension = Suspension.of(reason, length, trust.isListed(id), edit.now());
            edit.apply(new TrustChange.OfSuspension(id, suspension));
            edit.audit("node.suspend", id, suspension.reason());
            return suspension;
        });
    }

    /** Does nothing for a node that is not suspended, so that it can be repeated. */
    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public void resume(Actor actor, String id) {
        store.change(actor, edit -> {
            TrustSnapshot trust = edit.trust();
            if (trust.suspensions().containsKey(id)) {
                sites.requireAdminIfSite(actor, edit.em(), id);
                edit.apply(new TrustChange.OfSuspension(id, null));
                edit.audit("node.resume", id, "");
            } else if (trust.node(id).isEmpty() && !trust.isListed(id)) {
                throw ProblemException.notFound("node", id);
            }
        });
    }
}
