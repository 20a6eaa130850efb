package dev.countersign.core.verify;

import dev.countersign.core.node.NodeKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.replay.NonceClaim;
import java.security.Principal;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Who sent an accepted request.
 *
 * @param node absent for {@code envelope}, which proves a keyring only; so is the role
 * @param key the pinned key, if that is what signed
 * @param secret the secret version, if that is what signed
 */
public record Caller(
        SchemeName scheme,
        @Nullable String node,
        @Nullable String role,
        @Nullable NodeKey key,
        @Nullable UsedSecret secret)
        implements Principal {

    /** Which version of which keyring, without the secret. */
    public record UsedSecret(String keyring, UUID id, int number) {}

    /** What {@code ed25519-headers} calls the caller. */
    public @Nullable String endpointId() {
        return key == null ? null : key.fingerprint();
    }

    /** The node's id, or {@code keyring/NAME}, which no node's id can be. */
    @Override
    public String getName() {
        return node != null
                ? node
                : NonceClaim.ofKeyring(Objects.requireNonNull(secret).keyring());
    }
}
