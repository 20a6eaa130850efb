package dev.countersign.ejb.fleet.replica;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A replica as administrators see it.
 *
 * @param subject the {@code sub} of its platform's token
 * @param label names its pod, run or job; may be empty
 * @param source the address of its last join or renewal
 * @param expires when it lapses unless it renews
 * @param lastSeen its last heartbeat, if it has sent one
 * @param left it has left. Verifiers accept its token until it expires, unless it is revoked.
 */
public record ReplicaView(
        String id,
        String node,
        String rule,
        String subject,
        String label,
        String source,
        Instant joined,
        Instant expires,
        @Nullable Instant lastSeen,
        boolean left) {}
