package dev.countersign.ejb.fleet.heartbeat;

import dev.countersign.core.ProblemException;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.join.Rekey;
import dev.countersign.core.join.ScheduledRekey;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.call.NodeCallAuthenticator;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.trust.NodeRow;
import dev.countersign.ejb.trust.TrustRows;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The site's side of a {@link ScheduledRekey}. Each step can be repeated. */
@ApplicationScoped
public class ScheduledRekeyHandler {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    NodeCallAuthenticator calls;

    @Inject
    KeyConfirmations confirmations;

    @Inject
    SiteKeyStore site;

    @Inject
    Clock clock;

    /** Stores the announced keys, and answers who has yet to accept them. */
    public byte[] announce(byte[] body, String source) {
        NodeCall call = calls.fromAdmitted(body, ScheduledRekey.ANNOUNCE);
        Rekey keys = Rekey.open(call, site.keys().id(), clock.instant());
        List<String> olderSites = confirmations.olderSites();
        Function<TrustSnapshot, Optional<Node>> change = trust -> {
            Node announcing = ScheduledRekey.announce(call.node(), call.key(), keys, trust);
            Node next = olderSites.isEmpty()
                    ? announcing
                    : announcing.withRollover(announcing.rollover().announcing(null, null));
            return Optional.of(next).filter(node -> !trust.node(node.id()).equals(Optional.of(node)));
        };
        apply(
                call,
                source,
                change,
                "node.announce-key",
                olderSites.isEmpty() ? "key " + keys.publicKey() : "withdrawn: " + olderSites.get(0));
        List<String> waiting = !olderSites.isEmpty()
                ? olderSites
                : database.read(em -> TrustRows.find(em, NodeRow.class, call.node())
                        .filter(row ->
                                keys.publicKey().equals(row.node().rollover().announced()))
                        .map(row -> confirmations.waitingFor(em, row))
                        .orElseThrow(() -> ProblemException.conflict("The node's keys have just changed. Try again.")));
        return call.signedReply(new ScheduledRekey.Progress(waiting), site.keys(), clock.instant());
    }

    /** Pins the node's announced keys if they signed this call. Runs no SQL otherwise, and returns whether they did. */
    boolean switchIfAnnounced(NodeCall call, String source) {
        return apply(
                call,
                source,
                trust -> ScheduledRekey.switched(call.node(), call.key(), trust, clock.instant()),
                "node.rekey",
                "on schedule, to the announced key " + call.key());
    }

    /** Takes the lock on trust only if the snapshot shows that there is something to change. */
    private boolean apply(
            NodeCall call,
            String source,
            Function<TrustSnapshot, Optional<Node>> change,
            String action,
            String detail) {
        if (change.apply(store.snapshot()).isEmpty()) {
            return false;
        }
        store.change(
                Actor.ofNode(call.node(), source),
                edit -> change.apply(edit.trust()).ifPresent(node -> {
                    edit.apply(TrustChange.put(node));
                    edit.audit(action, node.id(), detail);
                }));
        return true;
    }
}
