package dev.countersign.core.trust;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import org.jspecify.annotations.Nullable;

/**
 * Everything that one snapshot holds about a node id.
 *
 * @param node absent if none is registered under the id
 * @param keyring the one that the node signs with
 * @param nonceScope where its nonces are claimed
 */
public record NodeTrust(
        String id,
        @Nullable Node node,
        @Nullable Keyring keyring,
        boolean revoked,
        boolean suspended,
        boolean allowlisted,
        String nonceScope) {}
