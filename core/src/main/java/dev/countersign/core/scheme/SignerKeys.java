package dev.countersign.core.scheme;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.secret.Secret;
import org.jspecify.annotations.Nullable;

/**
 * A caller's signing credentials. Each scheme takes what it needs, and throws if that is missing.
 *
 * @param workloadToken present if the key is a replica's
 */
public record SignerKeys(
        @Nullable String node,
        @Nullable SigningKey key,
        @Nullable Secret secret,
        @Nullable String workloadToken) {
    public SignerKeys(@Nullable String node, @Nullable SigningKey key, @Nullable Secret secret) {
        this(node, key, secret, null);
    }

    public String requireNode() {
        return Names.nodeId("node", require(node, "node", "the node's id"));
    }

    public SigningKey requireKey() {
        return require(key, "key", "the node's private key");
    }

    public Secret requireSecret() {
        return require(secret, "secret", "a secret");
    }

    private static <T> T require(@Nullable T value, String field, String what) {
        if (value == null) {
            throw ProblemException.invalid(field, "This scheme needs " + what + " to sign.");
        }
        return value;
    }
}
