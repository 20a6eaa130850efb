package dev.countersign.core.health;

import dev.countersign.core.Labelled;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The state of gossip with a peer. */
public enum PeerState implements Labelled {
    IN_SYNC,
    /** Its first exchange is yet to come. */
    NEW,
    /** Nothing has failed, but it has not been heard from lately. */
    NOT_KNOWN,
    /** It has refused this site from the start. */
    HALF_LINKED,
    FAILING,
    NOT_ALLOWLISTED,
    REVOKED,
    /** It is yet to register its keys. */
    NO_KEYS,
    /** It is in the topology, but runs no Countersign. */
    ABSENT,
    /** This site does not call it. */
    INDIRECT;

    /** How often a peer is checked while there is nothing to send it. */
    public static final Duration CHECK_EVERY = Duration.ofSeconds(20);

    /**
     * The state of a peer that this site calls.
     *
     * @param refused the last call failed because the peer does not accept this site
     * @param interval the time between rounds
     */
    public static PeerState ofLink(
            boolean failed,
            boolean refused,
            @Nullable Instant lastSync,
            @Nullable Instant lastHeard,
            Duration interval,
            Instant now) {
        if (failed) {
            return refused && lastSync == null ? HALF_LINKED : FAILING;
        }
        if (lastSync == null) {
            return NEW;
        }
        return isRecent(lastHeard, interval, now) ? IN_SYNC : NOT_KNOWN;
    }

    /** The state of a peer that this site does not call. One that says that it calls this site does so in every round. */
    public static PeerState ofUncalled(
            boolean callsThisSite, @Nullable Instant lastHeard, Duration interval, Instant now) {
        return callsThisSite && !isRecent(lastHeard, interval, now) ? NOT_KNOWN : INDIRECT;
    }

    private static boolean isRecent(@Nullable Instant heard, Duration interval, Instant now) {
        return heard != null
                && Duration.between(heard, now)
                                .abs()
                                .compareTo(CHECK_EVERY.plus(interval).multipliedBy(2))
                        <= 0;
    }

    /** What the state means, and the step that is left. {@code self} is this site's id. */
    public String explain(String self, boolean refused, @Nullable String error) {
        return switch (this) {
            case IN_SYNC -> "";
            case NEW -> "No gossip round has run with it yet.";
            case NOT_KNOWN -> "It has not been heard from lately.";
            case HALF_LINKED ->
                "It does not accept this site yet. At that site, add " + self
                        + " as a peer with its keys, and put it on the allowlist.";
            case FAILING ->
                (refused
                                ? "It no longer accepts this site: it has removed or revoked " + self
                                        + ", or has lost its data. "
                                : "")
                        + error;
            case NOT_ALLOWLISTED -> "It gets nothing until you put it on this site's allowlist.";
            case REVOKED -> "It is revoked, so it gets nothing. It keeps the secrets that it has until you remove it.";
            case NO_KEYS -> "It has no pinned keys. Wait for it to register them with Kerberos, or pin them by hand.";
            case ABSENT -> "It is a neighbour in the topology, but runs no Countersign.";
            case INDIRECT -> "This site does not call it.";
        };
    }

    public Stream<HealthIssue> issues(String peer, String explanation) {
        HealthCheck check = switch (this) {
            case IN_SYNC, ABSENT, INDIRECT -> null;
            case NEW, NOT_KNOWN -> HealthCheck.PEER_NOT_KNOWN;
            case HALF_LINKED, NOT_ALLOWLISTED, NO_KEYS -> HealthCheck.PEER_HALF_LINKED;
            case REVOKED -> HealthCheck.PEER_REVOKED;
            case FAILING -> HealthCheck.PEER_FAILING;
        };
        return check == null
                ? Stream.empty()
                : Stream.of(check.about(peer, "Site " + peer + ": " + explanation, "sites.xhtml"));
    }
}
