package dev.countersign.ejb.gossip;

import dev.countersign.core.gossip.Cbor;
import dev.countersign.core.gossip.Delta;
import dev.countersign.core.gossip.SyncCursors;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.ejb.peer.InboundMessages;
import dev.countersign.ejb.peer.Peer;
import dev.countersign.ejb.peer.PeerHttp;
import dev.countersign.ejb.peer.PeerRow;
import dev.countersign.ejb.peer.SealedMessaging;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.peer.SiteRoute;
import dev.countersign.ejb.peer.SiteSettings;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.trust.StoredTrustState;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustMergedEvent;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Event;
import jakarta.inject.Inject;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Sends deltas to peers and answers theirs. Nothing is sealed or sent while trust is locked. */
@ApplicationScoped
public class DeltaExchange {
    @Inject
    GossipErrors errors;

    @Inject
    TrustStore store;

    @Inject
    SealedMessaging messaging;

    @Inject
    InboundMessages inbound;

    @Inject
    PeerHttp http;

    @Inject
    SiteSettings settings;

    @Inject
    GossipPreparation preparation;

    @Inject
    Event<TrustMergedEvent> merged;

    /** Merges a peer's request, and answers with what the peer lacks. */
    public byte[] answer(InputStream body) throws IOException {
        return inbound.serve(SiteRoute.SYNC, body, message -> {
            SiteIdentity peer = message.sender();
            Delta request = message.payload(Delta.class);
            Optional<Delta> reply = errors.persisting(() -> store.edit(SealedMessaging.actor(peer.id()), edit -> {
                message.serveOnce(edit);
                receive(edit, peer, request, cursors -> cursors.asked(request));
                // The merged delta may have revoked the peer.
                return SiteMapCache.admitted(edit, peer).map(row -> {
                    Delta delta = edit.trustState().deltaFor(peer.id(), row.cursors(), request);
                    row.moveTo(row.cursors().replied(delta));
                    row.heard(edit.now());
                    return delta;
                });
            }));
            return messaging.reply(message, reply.orElseThrow(() -> SiteMapCache.notAdmitted(peer.id())));
        });
    }

    /** The delta of changes that the peer lacks. */
    Delta prepare(Peer peer) {
        return store.edit(Actor.SYSTEM, edit -> {
            preparation.run(edit);
            return edit.trustState()
                    .deltaFor(peer.id(), admitted(edit, peer.pinned()).cursors(), null);
        });
    }

    /** Sends the delta, and merges the reply. */
    void send(Peer peer, Delta request) {
        SealedMessaging.Outgoing message = messaging.seal(List.of(peer), SiteRoute.SYNC, Cbor.FORMAT.bytes(request));
        byte[] answer = http.call(SealedMessaging.request(peer, SiteRoute.SYNC, message.bytes()), settings.timeout());
        Delta reply = messaging.openReply(message, peer, answer, Delta.class);
        errors.persisting(() -> store.edit(SealedMessaging.actor(peer.id()), edit -> {
            admitted(edit, peer.pinned()).called(edit.now(), message.bytes().length);
            receive(edit, peer.pinned(), reply, cursors -> cursors.answered(request, reply));
            return reply;
        }));
    }

    private void receive(TrustEdit edit, SiteIdentity peer, Delta delta, UnaryOperator<SyncCursors> step) {
        PeerRow row = admitted(edit, peer);
        boolean follows = row.cursors().accepts(delta);
        row.moveTo(step.apply(row.cursors()));
        // Before the merge as well, so that this site's own wrapping key is a candidate.
        preparation.run(edit);
        if (follows) {
            StoredTrustState state = edit.trustState();
            state.merge(peer.id(), delta).ifPresent(news -> {
                merged.fire(news);
                preparation.run(edit);
            });
            state.auditMerge();
        }
    }

    private static PeerRow admitted(TrustEdit edit, SiteIdentity peer) {
        return SiteMapCache.admitted(edit, peer).orElseThrow(() -> SiteMapCache.notAdmitted(peer.id()));
    }
}
