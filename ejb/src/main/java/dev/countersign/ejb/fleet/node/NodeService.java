package dev.countersign.ejb.fleet.node;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.grant.KnownVersions;
import dev.countersign.ejb.fleet.heartbeat.EphemeralNodes;
import dev.countersign.ejb.fleet.heartbeat.KeyConfirmations;
import dev.countersign.ejb.fleet.heartbeat.PresenceRow;
import dev.countersign.ejb.fleet.heartbeat.PresenceStore;
import dev.countersign.ejb.fleet.heartbeat.PresenceView;
import dev.countersign.ejb.fleet.ticket.TicketRow;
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
public class NodeService {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    PresenceStore presences;

    @Inject
    KeyConfirmations confirmations;

    @Inject
    SiteMapCache sites;

    @Inject
    KnownVersions knownVersions;

    @Inject
    Clock clock;

    @RequiresRole(Role.VIEWER)
    public Page<NodeView> list(Actor actor, PageRequest page) {
        return database.read(em -> {
            Page<NodeRow> rows = TrustRows.page(em, NodeRow.class, page);
            return rows.map(viewer(em, rows.items()));
        });
    }

    @RequiresRole(Role.VIEWER)
    public NodeView get(Actor actor, String id) {
        return database.read(em -> TrustRows.find(em, NodeRow.class, id)
                        .map(row -> viewer(em, List.of(row)).apply(row)))
                .orElseThrow(() -> ProblemException.notFound("node", id));
    }

    /** Makes or changes an active node. It does not allowlist it, and does not lift a revocation. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_NAME)
    public NodeView put(Actor actor, String id, NodeSpec spec) {
        return put(actor, id, spec, null);
    }

    /** As above. If {@code allowlisted} is given, the id is put on the allowlist or taken off: a deleted node's may still be there. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_NAME)
    public NodeView put(Actor actor, String id, NodeSpec spec, @Nullable Boolean allowlisted) {
        store.change(actor, edit -> {
            edit.expect(NodeRow.class, id, spec.revision());
            sites.requireNoPeerOfNewNode(edit, "id", id);
            Node node = spec.applyTo(id, edit.trust());
            if (!edit.trust().node(id).equals(Optional.of(node))) {
                edit.apply(TrustChange.put(node));
                edit.audit("node.put", id, describe(node));
            }
            if (allowlisted != null) {
                sites.requireAdminIfSite(actor, edit.em(), id);
                AllowlistRow.set(edit, id, allowlisted);
            }
        });
        return get(actor, id);
    }

    /**
     * Activates and allowlists a pending node, with the keys that it joined with.
     *
     * @param fingerprint if given, that of the key which the administrator has checked on the machine. A join that
     *     was not bound to its keys needs it, and an admin.
     */
    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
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
                sites.requireAdminIfSite(actor, edit.em(), id);
                if (!ClusterKeyProof.holdsFor(node, edit.em(), edit.trust())) {
                    requireChecked(actor, fingerprint);
                }
                edit.apply(TrustChange.put(node.withPending(false)));
                edit.apply(TrustChange.allow(id));
                edit.audit("node.approve", id, describe(node));
            }
        });
        return get(actor, id);
    }

    /** Whether the node is pending, and approving it takes an admin and its fingerprint. */
    @RequiresRole(Role.VIEWER)
    public boolean needsFingerprint(Actor actor, String id) {
        TrustSnapshot trust = store.snapshot();
        return trust.node(id)
                .filter(node -> node.pending() && !database.read(em -> ClusterKeyProof.holdsFor(node, em, trust)))
                .isPresent();
    }

    /** Revokes the id until a later ticket is redeemed. It may be only allowlisted, only in a ticket, or deleted. */
    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public void revoke(Actor actor, String id) {
        store.change(actor, edit -> {
            TrustSnapshot trust = edit.trust();
            sites.requireAdminIfSite(actor, edit.em(), id);
            if (trust.node(id).isEmpty()
                    && !trust.isListed(id)
                    && !trust.revoked().contains(id)
                    && (!Names.isNodeId(id)
                            || (TicketRow.unusedFor(edit.em(), id).isEmpty()
                                    && knownVersions.recorded(edit.em(), id).isEmpty()))) {
                throw ProblemException.notFound("node", id);
            }
            // Also when it is revoked already, so that tickets made since then are void.
            edit.apply(TrustChange.revoke(id));
            edit.audit("node.revoke", id, "");
        });
    }

    /** Deletes the node, and rotates the secrets that it knows. Its revocation and its place on the allowlist stay. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_NAME)
    public void delete(Actor actor, String id) {
        store.change(actor, edit -> {
            Node node = edit.trust().node(id).orElseThrow(() -> ProblemException.notFound("node", id));
            edit.apply(new TrustChange.OfNode(id, null));
            edit.audit("node.delete", id, describe(node));
        });
    }

    /** Whoever copied a token may have made the node, and approving it would give them the cluster key. */
    private static void requireChecked(Actor actor, @Nullable String fingerprint) {
        actor.require(Role.ADMIN, "This node has not proved that it knows the current cluster key, so approving it");
        if (fingerprint == null) {
            throw ProblemException.invalid(
                    "fingerprint",
                    "This node has not proved that it knows the current cluster key. Give the fingerprint that the"
                            + " machine printed when it joined.");
        }
    }

    private Function<NodeRow, NodeView> viewer(EntityManager em, List<NodeRow> rows) {
        TrustSnapshot trust = store.snapshot();
        Map<String, PresenceRow> heard =
                presences.rows(em, rows.stream().map(NodeRow::id).toList());
        return row -> {
            PresenceRow presence = heard.get(row.id());
            RekeyView rekey = trust.revoked().contains(row.id())
                    ? null
                    : RekeyView.of(row.node().rollover(), clock.instant(), () -> confirmations.waitingFor(em, row));
            return NodeView.of(
                    row,
                    trust,
                    presence == null ? null : PresenceView.of(presence, trust, clock.instant()),
                    rekey,
                    EphemeralNodes.silenceOf(em, row.id()).orElse(null));
        };
    }

    private static String describe(Node node) {
        return "role " + node.role() + ", key " + Objects.toString(node.publicKey(), "none") + ", keyring "
                + Objects.toString(node.keyring(), "none") + ", also holds " + new TreeSet<>(node.otherKeyrings())
                + ", verifies " + new TreeSet<>(node.verifies());
    }
}
