package dev.countersign.ejb.fleet.node;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.heartbeat.OlderVerifiers;
import dev.countersign.ejb.fleet.replica.ReplicaRevocations;
import dev.countersign.ejb.fleet.replica.ReplicaRow;
import dev.countersign.ejb.fleet.replica.ReplicaView;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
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
import java.time.Clock;
import java.time.Instant;
import java.util.List;

/** Administers the replicas that joined at this site by a join rule. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class ReplicaService {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    ReplicaRevocations revocations;

    @Inject
    OlderVerifiers olderVerifiers;

    @Inject
    Clock clock;

    /** The live replicas by id. {@code withLeft} adds those that have left, and whose tokens have yet to expire. */
    @RequiresRole(Role.VIEWER)
    public Page<ReplicaView> list(Actor actor, String node, boolean withLeft, PageRequest page) {
        if (store.snapshot().node(node).isEmpty()) {
            throw ProblemException.notFound("node", node);
        }
        Instant now = clock.instant();
        return database.read(em -> page.of(
                        em.createQuery(
                                        "from ReplicaRow where node = :node and id > :after and expires > :now"
                                                + (withLeft ? "" : " and hasLeft = false") + " order by id",
                                        ReplicaRow.class)
                                .setParameter("node", node)
                                .setParameter("after", page.after())
                                .setParameter("now", now),
                        ReplicaRow::id)
                .map(row -> row.view(now)));
    }

    /** Shuts out a replica, bars its pod, run or job from joining again, and rotates the secrets that its node knows. */
    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public void revoke(Actor actor, String node, String replica) {
        store.change(actor, edit -> {
            ReplicaRow row = replica.matches("\\p{XDigit}+") ? edit.em().find(ReplicaRow.class, replica) : null;
            if (row != null && row.node().equals(node)) {
                ReplicaView view = row.view(edit.now());
                edit.audit(
                        "replica.revoke",
                        node,
                        "replica " + replica + ", rule " + view.rule() + ", subject " + view.subject()
                                + (view.label().isEmpty() ? "" : ", " + view.label()));
                revocations.revoke(edit, row, edit.scopeRules().isEmpty());
            } else if (row != null || !ReplicaRevocations.isBarred(edit.em(), replica, node)) {
                throw new ProblemException(
                        ProblemException.Kind.NOT_FOUND,
                        "Node " + Text.quote(node) + " has no replica " + Text.quote(replica)
                                + " at this site. Ask the site at which it joined. One that has lapsed or was shut out"
                                + " cannot call, but one that lapsed still knows its secrets: rotate the node's keyrings.");
            }
        });
    }

    /** Where the rule's replicas would be refused. */
    @RequiresRole(Role.VIEWER)
    public List<String> warnings(Actor actor, String rule) {
        TrustSnapshot trust = store.snapshot();
        return database
                .read(em -> olderVerifiers.warning(
                        em, trust, trust.joinRule(rule).stream().toList(), trust.policies()))
                .stream()
                .toList();
    }
}
