package dev.countersign.core.node;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys that verify beside a node's pinned key while it replaces that key on a schedule.
 *
 * @param announced the key that the node will switch to
 * @param announcedKem the sealing key that comes with it. Verifiers are not sent it.
 * @param previous the key that the node last switched from
 * @param previousUntil when that key is retired. Each verifier reads its own clock, so retiring changes no trust.
 */
public record KeyRollover(
        @Nullable NodeKey announced,
        @Nullable KemKey announcedKem,
        @Nullable NodeKey previous,
        @Nullable Instant previousUntil) {
    /** How long the previous key still verifies, for the requests that were under way at the switch. */
    public static final Duration OVERLAP = Duration.ofSeconds(60);

    public static final KeyRollover NONE = new KeyRollover(null, null, null, null);

    /** With null keys, withdraws the announcement. */
    public KeyRollover announcing(@Nullable NodeKey key, @Nullable KemKey kemKey) {
        return new KeyRollover(key, kemKey, previous, previousUntil);
    }

    /** The keys that verify at this time. */
    public List<NodeKey> accepted(Instant now) {
        boolean overlapping = previousUntil != null && now.isBefore(previousUntil);
        return Stream.of(announced, overlapping ? previous : null)
                .filter(Objects::nonNull)
                .toList();
    }
}
