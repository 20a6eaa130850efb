package dev.countersign.ejb.trust;

import dev.countersign.core.trust.TrustSnapshot;
import java.util.List;

/**
 * Trust as of one revision. It is also the event that is fired, in order, on each instance after its snapshot has moved.
 *
 * @param changes what is new since this instance's previous snapshot: at start-up, everything
 */
public record Revision(long number, TrustSnapshot trust, List<StampedChange> changes) {}
