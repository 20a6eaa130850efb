package dev.countersign.core.heartbeat;

import java.util.stream.Collectors;
import dev.countersign.core.keyring.Keyring;
import java.util.Objects;
import dev.countersign.core.ProblemException;
import dev.countersign.core.keyring.SecretVersion;
import java.util.Set;
import java.util.UUID;

/**
 * One keyring as a node has it. Versions are named by {@link SecretVersion#id}.
 *
 * @param revision the {@link Keyring#revision} of the node's copy
 */
public record KeyringReport(long revision, Set<UUID> accepts, UUID signs) {
    public KeyringReport {
        accepts = Set.copyOf(accepts);
        Objects.requireNonNull(signs);
        if (accepts.size() > Keyring.MAX_ACCEPTED) {
            throw ProblemException.invalid("accepts", "A keyring has at most " + Keyring.MAX_ACCEPTED + " versions.");
        }
    }

    public static KeyringReport of(Keyring keyring) {
        return new KeyringReport(
                keyring.revision(),
                keyring.accepted().stream().map(SecretVersion::id).collect(Collectors.toSet()),
                keyring.primary().id());
    }
}
