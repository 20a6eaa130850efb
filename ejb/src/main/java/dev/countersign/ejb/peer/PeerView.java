package dev.countersign.ejb.peer;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.countersign.core.health.PeerState;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.seal.SiteKey;
import dev.countersign.core.trust.TrustSnapshot;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A peer as an administrator sees it.
 *
 * @param explanation what its state means, and the step that is left. It is empty for a peer that is in sync.
 */
public record PeerView(
        String id,
        PeerState state,
        String explanation,
        PeerSource source,
        @Nullable URI url,
        @Nullable String fingerprint,
        @JsonProperty(KemInfo.KEM_KEY) @Nullable KemKey kemKey,
        @JsonProperty(KemInfo.SIGNING_KEY) @Nullable SiteKey signingKey,
        @Nullable String lastError,
        @Nullable Instant lastHeard,
        PeerStats gossip) {
    public static PeerView of(PeerRow row, TrustSnapshot trust, SiteMap map, Duration interval, Instant now) {
        Peer peer = row.peer();
        Optional<SiteIdentity> identity = Optional.ofNullable(peer.identity());
        PeerStats stats = row.stats(now);
        PeerState state = shutOut(peer, trust)
                .orElseGet(() -> peer.url() == null
                        ? PeerState.ofUncalled(map.isCalledBy(peer.id()), row.lastHeard(), interval, now)
                        : PeerState.ofLink(
                                row.lastError() != null,
                                row.isRefusing(),
                                stats.lastSync(),
                                row.lastHeard(),
                                interval,
                                now));
        return new PeerView(
                peer.id(),
                state,
                state.explain(map.self(), row.isRefusing(), row.lastError()),
                peer.source(),
                peer.url(),
                identity.map(SiteIdentity::fingerprint).orElse(null),
                identity.map(SiteIdentity::kemKey).orElse(null),
                identity.map(SiteIdentity::signingKey).orElse(null),
                row.lastError(),
                row.lastHeard(),
                stats);
    }

    /** The state of a peer with which this site exchanges nothing. */
    private static Optional<PeerState> shutOut(Peer peer, TrustSnapshot trust) {
        if (peer.absent()) {
            return Optional.of(PeerState.ABSENT);
        }
        if (!SiteMap.isAllowed(peer.id(), trust)) {
            return Optional.of(trust.revoked().contains(peer.id()) ? PeerState.REVOKED : PeerState.NOT_ALLOWLISTED);
        }
        return peer.identity() == null ? Optional.of(PeerState.NO_KEYS) : Optional.empty();
    }
}
