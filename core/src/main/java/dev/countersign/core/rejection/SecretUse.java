package dev.countersign.core.rejection;

import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Evidence for rotation: an accepted request was signed with this version.
 *
 * @param node absent for {@code envelope}
 */
public record SecretUse(@Nullable String node, String keyring, UUID version, int number, Instant lastUsed) {}
