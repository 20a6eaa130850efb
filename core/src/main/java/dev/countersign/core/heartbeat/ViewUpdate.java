package dev.countersign.core.heartbeat;

import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.util.List;
import java.util.Objects;

/**
 * The reply to a heartbeat: what brings the node's view up to date.
 *
 * @param view the digest of the view that results
 * @param whole the changes apply to an empty view, not to the one that the node named
 */
public record ViewUpdate(Standing standing, String view, long revision, boolean whole, List<TrustChange> changes) {
    public ViewUpdate {
        Objects.requireNonNull(standing);
        Objects.requireNonNull(view);
        changes = List.copyOf(changes);
    }

    public TrustSnapshot applyTo(TrustSnapshot known) {
        return (whole ? TrustSnapshot.EMPTY : known).with(changes);
    }
}
