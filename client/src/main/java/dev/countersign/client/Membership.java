package dev.countersign.client;

import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.ViewDownload;
import dev.countersign.core.join.ReplicaJoin;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Clock;
import java.time.Instant;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A node's stored id, keys and site. It is one file, so that it changes in one step.
 *
 * @param attempt names the join that made it, so that repeating that join changes nothing
 * @param keysSince when the folder switched to these keys; the first release did not record it
 * @param lease present for a replica
 */
record Membership(
        int format,
        String id,
        ServerAddress server,
        SiteIdentity site,
        PrivateKeys keys,
        String attempt,
        @Nullable Instant keysSince,
        @Nullable ReplicaLease lease) {
    static final int FORMAT = 1;

    /** The first release refuses this format. It would sign without the workload token. */
    static final int REPLICA_FORMAT = 2;

    Membership {
        Stream.of(id, server, site, keys, attempt).forEach(Objects::requireNonNull);
    }

    Membership(String id, ServerAddress server, SiteIdentity site, PrivateKeys keys, String attempt) {
        this(FORMAT, id, server, site, keys, attempt, null, null);
    }

    /** The result of a join by rule, with the empty view from which a new replica starts. */
    record Leased(Membership member, ViewDownload view) {}

    /** Asks for a workload token for these keys. Joining by a rule and renewing are the same call. */
    static Leased lease(
            SiteConnection connection,
            SiteIdentity site,
            PrivateKeys keys,
            String rule,
            PlatformToken source,
            Clock clock) {
        ReplicaJoin join =
                new ReplicaJoin(rule, keys.signing().publicKey(), keys.kem().publicKey(), source.read(System::getenv));
        Instant asked = clock.instant();
        NodeCall call = join.call(keys.signing(), site, asked);
        ReplicaJoin.Reply reply = call.openReply(connection.post(call), site, keys.kem(), ReplicaJoin.Reply.class);
        ReplicaLease lease = new ReplicaLease(
                rule,
                source.forRenewal(),
                reply.replica(),
                Secret.ofText(reply.token()),
                asked,
                asked.plus(reply.lifetime()));
        return new Leased(
                new Membership(REPLICA_FORMAT, reply.node(), connection.server(), site, keys, "", null, lease),
                new ViewDownload(reply.node(), reply.emptyView(), TrustSnapshot.EMPTY));
    }

    Membership withLease(ReplicaLease next) {
        return new Membership(format, id, server, site, keys, attempt, keysSince, next);
    }

    Membership withKeys(PrivateKeys next) {
        return new Membership(format, id, server, site, next, attempt, keysSince, lease);
    }

    Membership withKeysSince(Instant since) {
        return new Membership(format, id, server, site, keys, attempt, since, lease);
    }

    /** Makes a call signed with the node's key, and returns the reply if the site signed it for that call. */
    <T> T call(SiteConnection connection, String purpose, byte[] payload, Class<T> replyType, Instant now) {
        NodeCall call = NodeCall.sign(id, keys.signing(), site.id(), purpose, payload, now);
        return call.openReply(connection.post(call), site, keys.kem(), replyType);
    }
}
