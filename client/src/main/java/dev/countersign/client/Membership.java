package dev.countersign.client;

import dev.countersign.core.call.NodeCall;
import dev.countersign.core.seal.SiteIdentity;
import java.time.Instant;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A node's stored id, keys and site. It is one file, so that it changes in one step.
 *
 * @param attempt names the join that made it, so that repeating that join changes nothing
 * @param keysSince when the folder switched to these keys; the first release did not record it
 */
record Membership(
        int format,
        String id,
        ServerAddress server,
        SiteIdentity site,
        PrivateKeys keys,
        String attempt,
        @Nullable Instant keysSince) {
    static final int FORMAT = 1;

    Membership {
        Stream.of(id, server, site, keys, attempt).forEach(Objects::requireNonNull);
    }

    Membership withKeys(PrivateKeys next) {
        return new Membership(format, id, server, site, next, attempt, keysSince);
    }

    Membership withKeysSince(Instant since) {
        return new Membership(format, id, server, site, keys, attempt, since);
    }

    /** Makes a call signed with the node's key, and returns the reply if the site signed it for that call. */
    <T> T call(SiteConnection connection, String purpose, byte[] payload, Class<T> replyType, Instant now) {
        NodeCall call = NodeCall.sign(id, keys.signing(), site.id(), purpose, payload, now);
        return call.openReply(connection.post(call), site, keys.kem(), replyType);
    }
}
