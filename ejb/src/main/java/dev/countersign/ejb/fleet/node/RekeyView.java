package dev.countersign.ejb.fleet.node;

import dev.countersign.core.node.KeyRollover;
import dev.countersign.core.node.NodeKey;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A scheduled replacement of a node's key that is under way.
 *
 * @param announced the fingerprint of the key that the node will switch to
 * @param waitingFor who does not accept that key yet
 * @param previous the fingerprint of the key that the node has switched from, until it is retired
 */
public record RekeyView(
        @Nullable String announced,
        List<String> waitingFor,
        @Nullable String previous,
        @Nullable Instant previousUntil) {
    /** Null when only the pinned key verifies. */
    static @Nullable RekeyView of(KeyRollover keys, Instant now, Supplier<List<String>> waitingFor) {
        List<NodeKey> accepted = keys.accepted(now);
        NodeKey announced = keys.announced();
        NodeKey previous = keys.previous() != null && accepted.contains(keys.previous()) ? keys.previous() : null;
        return accepted.isEmpty()
                ? null
                : new RekeyView(
                        announced == null ? null : announced.fingerprint(),
                        announced == null ? List.of() : waitingFor.get(),
                        previous == null ? null : previous.fingerprint(),
                        previous == null ? null : keys.previousUntil());
    }
}
