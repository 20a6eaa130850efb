package dev.countersign.ejb.fleet.join;

import dev.countersign.core.ProblemException;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.join.JoinAdmission;
import dev.countersign.core.join.JoinReply;
import dev.countersign.core.join.JoinRequest;
import dev.countersign.core.join.Rekey;
import dev.countersign.core.join.Ticket;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.fleet.call.NodeCallAuthenticator;
import dev.countersign.ejb.fleet.heartbeat.EphemeralNodes;
import dev.countersign.ejb.fleet.heartbeat.HeartbeatHandler;
import dev.countersign.ejb.fleet.node.ClusterKeyProof;
import dev.countersign.ejb.fleet.ticket.TicketRedemption;
import dev.countersign.ejb.fleet.ticket.TicketRow;
import dev.countersign.ejb.fleet.ticket.TicketStore;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustRevision;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.util.List;
import java.util.Objects;

/** Handles a node's requests to join or to replace its keys. Each carries its own proof, so no role is checked. */
@ApplicationScoped
public class JoinService {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    NodeCallAuthenticator calls;

    @Inject
    HeartbeatHandler heartbeats;

    @Inject
    SiteKeyStore site;

    @Inject
    ClusterKeyVerifier clusterKey;

    @Inject
    TicketStore tickets;

    @Inject
    EphemeralNodes ephemeral;

    @Inject
    TicketRedemption redemptions;

    @Inject
    Clock clock;

    public byte[] byTicket(byte[] body, String source) {
        NodeCall call = calls.fromStranger(body, JoinRequest.BY_TICKET);
        JoinRequest join = JoinRequest.open(call, site.keys());
        Ticket ticket = Ticket.parse(join.exposeCredential());
        // Check the ticket first, so that an unauthenticated caller cannot take the lock on trust.
        TicketRow known = database.read(em -> require(em, ticket));
        redemptions.redeemAtIssuer(known, join);
        store.change(
                Actor.ofNode(call.node(), source).within(known.ticket().terms().scope()), edit -> {
                    TicketRow row = require(edit.em(), ticket);
                    List<TrustChange> changes = JoinAdmission.byTicket(row.ticket(), join, edit.trust(), edit.now());
                    tickets.use(edit, row, join.publicKey());
                    if (!changes.isEmpty()) {
                        ephemeral.set(edit, call.node(), row.ticket().terms().ephemeral());
                    }
                    apply(
                            edit,
                            changes,
                            "node.join",
                            call.node(),
                            "ticket " + row.ticket().id() + ", key " + join.publicKey());
                });
        return reply(call, List.of());
    }

    public byte[] byClusterKey(byte[] body, String source) {
        NodeCall call = calls.fromStranger(body, JoinRequest.BY_CLUSTER_KEY);
        JoinRequest join = JoinRequest.open(call, site.keys());
        ClusterKeyVerifier.Used used = clusterKey.check(join, source);
        Keyring keyring = used.keyring();
        boolean bound = join.checkBinding(used.version().secret(), site.keys().identity());
        store.change(Actor.ofNode(call.node(), source), edit -> {
            apply(
                    edit,
                    JoinAdmission.byClusterKey(join, keyring.name(), used.version(), edit.trust()),
                    "node.join",
                    call.node(),
                    "cluster key" + (bound ? "" : " (unbound)") + ", key " + join.publicKey());
            edit.trust()
                    .node(call.node())
                    .filter(node -> bound && node.pending())
                    .ifPresent(node -> ClusterKeyProof.record(edit, node, keyring, used.version()));
        });
        return reply(
                call,
                keyring.accepted().stream()
                        .map(version ->
                                JoinReply.proof(version.secret(), site.keys().identity(), call))
                        .toList());
    }

    public byte[] rekey(byte[] body, String source) {
        NodeCall call = calls.fromAdmitted(body, Rekey.PURPOSE);
        Rekey keys = Rekey.open(call, site.keys().id(), clock.instant());
        store.change(
                Actor.ofNode(call.node(), source),
                edit -> apply(
                        edit,
                        JoinAdmission.rekey(call.node(), call.key(), keys, edit.trust()),
                        "node.rekey",
                        call.node(),
                        "from key " + call.key() + " to " + keys.publicKey()));
        return call.signedReply(Standing.ADMITTED, site.keys(), clock.instant());
    }

    private byte[] reply(NodeCall call, List<String> proofs) {
        TrustRevision current = store.revision();
        Node node = current.trust()
                .node(call.node())
                .filter(joined -> call.key().equals(joined.publicKey()))
                .orElseThrow(() -> ProblemException.conflict("The node was changed while it joined. Join again."));
        JoinReply reply = new JoinReply(heartbeats.first(node, current), proofs);
        return call.sealedReply(reply, site.keys(), Objects.requireNonNull(node.kemKey()), clock.instant());
    }

    private static void apply(TrustEdit edit, List<TrustChange> changes, String action, String node, String detail) {
        if (!changes.isEmpty()) {
            changes.forEach(edit::apply);
            edit.audit(action, node, detail);
        }
    }

    private static TicketRow require(EntityManager em, Ticket ticket) {
        return TicketRow.find(em, ticket)
                .orElseThrow(
                        () -> ProblemException.forbidden(
                                "The site does not know this ticket; it may have expired long ago. Ask for a new one: countersign ticket create."));
    }
}
