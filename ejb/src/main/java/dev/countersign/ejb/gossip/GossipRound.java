package dev.countersign.ejb.gossip;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.gossip.Delta;
import dev.countersign.core.gossip.SyncCursors;
import dev.countersign.core.health.PeerState;
import dev.countersign.core.json.Json;
import dev.countersign.ejb.gossip.discovery.KerberosRegistration;
import dev.countersign.ejb.peer.KemInfo;
import dev.countersign.ejb.peer.Peer;
import dev.countersign.ejb.peer.PeerHttp;
import dev.countersign.ejb.peer.PeerRow;
import dev.countersign.ejb.peer.PeerSource;
import dev.countersign.ejb.peer.SharedWrappingKey;
import dev.countersign.ejb.peer.SiteMap;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.peer.SiteRoute;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import java.net.http.HttpRequest;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.logging.Logger;

/** Runs the gossip rounds with one peer, and keeps the state between them. Only that peer's thread uses it. */
@Dependent
class GossipRound {
    private static final Logger LOG = Logger.getLogger(GossipRound.class.getName());

    /** An idle link is tried now and then, to find a peer that has been restored from a backup. */
    private static final Duration LONGEST_SILENCE = Duration.ofMinutes(15);

    /** A large push is costly to make, so one that failed is not repeated at once. */
    private static final Duration PAUSE_AFTER_LARGE_PUSH = Duration.ofSeconds(30);

    private static final int LARGE_PUSH = 2000;
    private static final int EXCHANGES_PER_ROUND = 3;

    private Instant lastExchange = Instant.MIN;
    private Instant lastAnswer = Instant.EPOCH;
    private Instant pausedUntil = Instant.MIN;
    private long settledAt = SyncCursors.NOTHING;
    private boolean failing;

    @Inject
    SiteMapCache sites;

    @Inject
    DeltaExchange exchanges;

    @Inject
    KerberosRegistration registrations;

    @Inject
    SharedWrappingKey wrappingKey;

    @Inject
    PeerHttp http;

    @Inject
    GossipErrors errors;

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    Clock clock;

    /** A round that a change prompted does not count as skipped, and leaves an unreachable peer to the next regular one. */
    void run(String id, boolean regular) {
        Peer peer = sites.map().peers().get(id);
        if (peer == null
                || peer.url() == null
                || !SiteMap.isAllowed(id, store.snapshot())
                || clock.instant().isBefore(pausedUntil)
                || (failing && !regular && isBehind(id))) {
            return;
        }
        try {
            if ((failing || peer.identity() == null) && !probe(peer)) {
                return;
            }
            registrations.offer(peer, false);
            if (!exchange(peer, regular) && regular) {
                checkIdle(peer);
                database.write(em -> PeerRow.countSkipped(em, id));
            }
            if (failing) {
                LOG.info("Gossip with site " + Text.quote(id) + " works again.");
            }
            failing = false;
        } catch (ProblemException e) {
            fail(peer, e);
        } catch (RuntimeException e) {
            fail(peer, ProblemException.unavailable("This site failed. See its log."));
            throw e;
        }
    }

    /** Returns false if the round is skipped. A peer without keys is waited for. */
    private boolean exchange(Peer peer, boolean regular) {
        if (peer.identity() == null) {
            return true;
        }
        long revision = store.revision().number();
        // A peer that does not call this site cannot push its changes, so it is polled.
        boolean due = failing
                || (regular && !sites.map().isCalledBy(peer.id()))
                || lastExchange.isBefore(clock.instant().minus(LONGEST_SILENCE));
        if (!due && revision == settledAt) {
            return false;
        }
        boolean exchanged = false;
        long settled = SyncCursors.NOTHING;
        // One exchange may show that either side lacks more, or cause a conflict whose repair must be sent.
        for (int turn = 0; turn < EXCHANGES_PER_ROUND; turn++) {
            Delta request = exchanges.prepare(peer);
            if (request.needless() && (exchanged || !due)) {
                settled = request.upTo();
                break;
            }
            send(peer, request);
            exchanged = true;
        }
        settledAt = errors.pullingWrappingKey(() -> wrappingKey.pullFrom(peer)) ? settled : SyncCursors.NOTHING;
        return exchanged;
    }

    private void send(Peer peer, Delta request) {
        if (request.entries().size() > LARGE_PUSH) {
            pausedUntil = clock.instant().plus(PAUSE_AFTER_LARGE_PUSH);
        }
        exchanges.send(peer, request);
        pausedUntil = Instant.MIN;
        lastExchange = clock.instant();
        lastAnswer = lastExchange;
    }

    /** Finds out, without an exchange, whether the peer has stopped or has removed this site. */
    private void checkIdle(Peer peer) {
        Instant now = clock.instant();
        if (Duration.between(lastAnswer, now).abs().compareTo(PeerState.CHECK_EVERY) >= 0) {
            wrappingKey.checkAnswers(peer);
            lastAnswer = now;
            database.write(em -> PeerRow.checked(em, peer.id(), now));
        }
    }

    /** Whether nothing has been heard of a peer since the last failure. */
    private boolean isBehind(String id) {
        return database.read(em -> PeerRow.find(em, id)).map(PeerRow::isBehind).orElse(true);
    }

    /** Makes a cheap request before a full push. A neighbour that runs no Countersign is skipped without an error. */
    private boolean probe(Peer peer) {
        boolean absent = false;
        try {
            KemInfo info = Json.LENIENT.read(
                    http.call(HttpRequest.newBuilder(SiteRoute.KEM_INFO.at(peer)), PeerHttp.BRIEF), KemInfo.class);
            if (!peer.id().equals(info.id())) {
                throw ProblemException.conflict(peer.url() + " is site " + Text.quote(String.valueOf(info.id()))
                        + ". Check the address, and that site's COUNTERSIGN_SITE_ID.");
            }
        } catch (ProblemException e) {
            absent = e.kind() == ProblemException.Kind.NOT_FOUND && peer.source() == PeerSource.TOPOLOGY;
            if (!absent) {
                throw e;
            }
        }
        // A site that has had secrets still counts, even while it is undeployed.
        boolean uncounted = absent && peer.identity() == null;
        if (uncounted != peer.absent()) {
            store.change(
                    Actor.SYSTEM,
                    edit -> PeerRow.find(edit.em(), peer.id())
                            .ifPresent(row -> PeerRow.edit(edit, peer.id()).setAbsent(uncounted)));
        }
        return !absent;
    }

    private void fail(Peer peer, ProblemException problem) {
        boolean undeployed = problem.kind() == ProblemException.Kind.NOT_FOUND && peer.source() == PeerSource.TOPOLOGY;
        if (!failing && !undeployed) {
            LOG.warning("Gossip with site " + Text.quote(peer.id()) + " failed, and will be tried again: "
                    + problem.getMessage());
        }
        failing = true;
        store.change(
                Actor.SYSTEM,
                edit -> PeerRow.find(edit.em(), peer.id()).ifPresent(row -> row.failed(edit.now(), problem)));
        if (problem.kind() == ProblemException.Kind.UNAUTHENTICATED) {
            registrations.offer(peer, true);
        }
    }
}
