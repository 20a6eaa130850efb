package dev.countersign.core.rotation;

import java.time.Instant;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What an agent last said about one keyring.
 *
 * @param revision the keyring's revision that it has. An agent never goes back to a lower one.
 * @param switched when it was last heard to change the version that it signs with
 */
public record HolderReport(
        long revision,
        Set<UUID> accepts,
        UUID signs,
        @Nullable Instant switched,
        Instant lastHeard) {
    public HolderReport {
        accepts = Set.copyOf(accepts);
    }

    /** What is known once another report has arrived, which may have been overtaken on its way. */
    public HolderReport then(HolderReport arrived) {
        if (arrived.revision < revision) {
            return this;
        }
        Instant nextSwitched = arrived.signs.equals(signs) ? switched : arrived.lastHeard;
        return new HolderReport(arrived.revision, arrived.accepts, arrived.signs, nextSwitched, arrived.lastHeard);
    }
}
