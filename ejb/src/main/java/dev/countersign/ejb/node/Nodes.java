package dev.countersign.ejb.node;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.access.Actor;
import dev.countersign.ejb.access.Needs;
import dev.countersign.ejb.access.Role;
import dev.countersign.ejb.access.RoleCheck;
import dev.countersign.ejb.database.Database;
import dev.countersign.ejb.database.Page;
import dev.countersign.ejb.database.PageRequest;
import dev.countersign.ejb.heartbeat.PresenceRow;
import dev.countersign.ejb.heartbeat.PresenceView;
import dev.countersign.ejb.heartbeat.Presences;
import dev.countersign.ejb.ticket.TicketRow;
import dev.countersign.ejb.trust.NodeRow;
import dev.countersign.ejb.trust.TrustRows;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Administers nodes. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class Nodes {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    Presences presences;

    @Inject
    Clock clock;

    @Needs(Role.VIEWER)
    public Page<NodeView> list(Actor actor, PageRequest page) {
        return database.read(em -> {
            Page<NodeRow> rows = TrustRows.page(em, NodeRow.class, page);
            return rows.map(viewer(em, rows.items()));
        });
    }

    @Needs(Role.VIEWER)
    public NodeView get(Actor actor, String id) {
        return database.read(em -> TrustRows.find(em, NodeRow.class, id)
                        .map(row -> viewer(em, List.of(row)).apply(row)))
                .orElseThrow(() -> ProblemException.notFound("node", id));
    }

    /** Makes or changes an active node. It does not allowlist it, and does not lift a revocation. */
    @Needs(Role.ADMIN)
    public NodeView put(Actor actor, String id, NodeSpec spec) {
        store.change(actor, edit -> {
            edit.expect(NodeRow.class, id, spec.revision());
            Node node = spec.applyTo(id, edit.trust());
            if (!edit.trust().node(id).equals(Optional.of(node))) {
                edit.apply(TrustChange.put(node));
                edit.audit("node.put", id, describe(node));
            }
        });
        return get(actor, id);
    }

    /**
     * Activates and allowlists a pending node, with the keys that it joined with.
     *
     * @param fingerprint if given, that of the key which the administrator has checked on the machine
     */
    @Needs(Role.OPERATOR)
    public NodeView approve(Actor actor, String id, @Nullable String fingerprint) {
        store.change(actor, edit -> {
            Node node = edit.trust().node(id).orElseThrow(() -> ProblemException.notFound("node", id));
            NodeStatus status = edit.trust().status(node);
            NodeKey key = node.publicKey();
            if (status == NodeStatus.REVOKED) {
                throw ProblemException.conflict(Standing.REVOKED.describe(id));
            }
            if (fingerprint != null && (key == null || !key.fingerprint().equals(Text.clean(fingerprint)))) {
                throw ProblemException.conflict(
                        "Node " + Text.quote(id)
                                + " joined with a key of another fingerprint. Delete it, and let the right machine join again.");
            }
            if (status == NodeStatus.PENDING) {
                edit.apply(TrustChange.put(node.withPending(false)));
                edit.apply(TrustChange.allow(id));
                edit.audit("node.approve", id, describe(node));
            }
        });
        return get(actor, id);
    }

    /** Shuts the id out until a later ticket is redeemed. It may be one that is only on the allowlist, or only in a ticket. */
    @Needs(Role.OPERATOR)
    public void revoke(Actor actor, String id) {
        store.change(actor, edit -> {
            TrustSnapshot trust = edit.trust();
            if (trust.node(id).isEmpty()
                    && !trust.allowlist().contains(id)
                    && !trust.revoked().contains(id)
                    && (!Names.isNodeId(id)
                            || TicketRow.unusedFor(edit.em(), id).isEmpty())) {
                throw ProblemException.notFound("node", id);
            }
            // Also when it is revoked already, so that tickets made since then are void.
            edit.apply(TrustChange.revoke(id));
            edit.audit("node.revoke", id, "");
        });
    }

    /** Forgets the node. Its revocation and its place on the allowlist stay. */
    @Needs(Role.ADMIN)
    public void delete(Actor actor, String id) {
        store.change(actor, edit -> {
            Node node = edit.trust().node(id).orElseThrow(() -> ProblemException.notFound("node", id));
            edit.apply(new TrustChange.OfNode(id, null));
            edit.audit("node.delete", id, describe(node));
        });
    }

    private Function<NodeRow, NodeView> viewer(EntityManager em, List<NodeRow> rows) {
        TrustSnapshot trust = store.snapshot();
        Map<String, PresenceRow> heard =
                presences.rows(em, rows.stream().map(NodeRow::id).toList());
        return row -> {
            PresenceRow presence = heard.get(row.id());
            return NodeView.of(row, trust, presence == null ? null : PresenceView.of(presence, trust, clock.instant()));
        };
    }

    private static String describe(Node node) {
        return "role " + node.role() + ", key " + Objects.toString(node.publicKey(), "none") + ", keyring "
                + Objects.toString(node.keyring(), "none") + ", also holds " + new TreeSet<>(node.otherKeyrings())
                + ", verifies " + new TreeSet<>(node.verifies());
    }
}
