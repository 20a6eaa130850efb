package dev.countersign.core.heartbeat;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Capabilities;
import dev.countersign.core.Capability;
import dev.countersign.core.Digests;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.KeyRollover;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.Suspension;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builds the entries that a verifier gets about a caller: its node, its allowlist entry, its revocation and its suspension. */
final class CallerEntries {
    private CallerEntries() {}

    /** The entries that the verifier can read, as removals where the snapshot has none. */
    static List<TrustChange> of(String id, TrustSnapshot trust, Capabilities capabilities) {
        List<TrustChange> entries = new ArrayList<>(List.of(
                new TrustChange.OfNode(id, node(id, trust)),
                new TrustChange.OfAllowlist(id, trust.allowlist().contains(id)),
                new TrustChange.OfRevocation(id, trust.revoked().contains(id))));
        if (capabilities.has(Capability.SUSPENSION)) {
            entries.add(new TrustChange.OfSuspension(
                    id, trust.suspensions().containsKey(id) ? Suspension.UNEXPLAINED : null));
        }
        return entries;
    }

    /**
     * The id's term in a view's checksum, or 0 if it has no entries. Server and node compute it alike, so the text is part of the
     * wire format. The sum finds accidents, such as a restored database. It authenticates nothing.
     */
    static long checksum(String id, TrustSnapshot trust) {
        Node node = node(id, trust);
        boolean allowed = trust.allowlist().contains(id);
        boolean revoked = trust.revoked().contains(id);
        if (node == null && !allowed && !revoked) {
            return 0;
        }
        String text = id + "\n" + allowed + "\n" + revoked
                + (node == null
                        ? ""
                        : "\n" + node.pending() + "\n" + node.role() + "\n" + Objects.toString(node.publicKey(), "")
                                + "\n" + Objects.toString(node.keyring(), "")
                                + (node.rollover().equals(KeyRollover.NONE)
                                        ? ""
                                        : "\n" + Json.LENIENT.text(node.rollover())));
        return ByteBuffer.wrap(Digests.sha256(text.getBytes(UTF_8))).getLong();
    }

    /** The node, reduced to the fields needed to verify its requests. */
    private static @Nullable Node node(String id, TrustSnapshot trust) {
        return trust.node(id)
                .filter(node -> !node.sharedSecretOnly())
                .map(node -> new Node(
                        id,
                        node.pending(),
                        node.role(),
                        node.publicKey(),
                        null,
                        node.keyring(),
                        Set.of(),
                        Set.of(),
                        false,
                        node.rollover().announcing(node.rollover().announced(), null),
                        null))
                .orElse(null);
    }
}
