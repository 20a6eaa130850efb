package dev.countersign.core.rotation;

import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * When a signer's request was last accepted with a version.
 *
 * @param node absent for an envelope, which names none
 */
public record LastUse(@Nullable String node, UUID version, Instant at) {}
