package dev.countersign.ejb.trust;

import dev.countersign.core.trust.Stamp;
import dev.countersign.core.trust.TrustChange;

/** An entry of trust as it is stored: its value or tombstone, its stamp, and the local revision that wrote it. */
public record StampedChange(TrustChange change, Stamp stamp, long revision) {}
