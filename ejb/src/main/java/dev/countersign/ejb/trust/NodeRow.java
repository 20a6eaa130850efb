package dev.countersign.ejb.trust;

import dev.countersign.core.json.Json;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.node.KeyRollover;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.PortableNode;
import dev.countersign.core.trust.LogicalTimestamp;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.platform.site.Vault;
import jakarta.persistence.Entity;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A stored {@link Node}. */
@Entity
@Table(name = "node")
public class NodeRow extends TrustRow {
    private boolean pending;
    private String role;
    private @Nullable String publicKey;
    private @Nullable String kemKey;
    private @Nullable String keyring;
    private String otherKeyrings;
    private String verifies;
    private boolean sharedSecretOnly;
    private @Nullable String rollover;

    protected NodeRow() {}

    @Override
    void store(TrustChange change, Vault vault) {
        Node node = Objects.requireNonNullElse(((TrustChange.OfNode) change).node(), Node.named(id()));
        pending = node.pending();
        role = node.role();
        publicKey = Objects.toString(node.publicKey(), null);
        kemKey = Objects.toString(node.kemKey(), null);
        keyring = node.keyring();
        otherKeyrings = String.join(",", new TreeSet<>(node.otherKeyrings()));
        verifies = String.join(",", new TreeSet<>(PortableNode.encode(node).verifies()));
        sharedSecretOnly = node.sharedSecretOnly();
        rollover = node.rollover().equals(KeyRollover.NONE) ? null : Json.LENIENT.text(node.rollover());
    }

    @Override
    TrustChange change(Vault vault) {
        return new TrustChange.OfNode(id(), isDeleted() ? null : node());
    }

    public Node node() {
        return PortableNode.decode(new Node(
                id(),
                pending,
                role,
                publicKey == null ? null : NodeKey.stored(publicKey),
                kemKey == null ? null : KemKey.parse(kemKey),
                keyring,
                names(otherKeyrings),
                names(verifies),
                sharedSecretOnly,
                rollover == null ? KeyRollover.NONE : Json.LENIENT.read(rollover, KeyRollover.class),
                null));
    }

    /** When its keys were pinned, which is its last decisive change. Null without a key, or where no history was kept. */
    public @Nullable Instant keySince() {
        LogicalTimestamp basis = lineage().basis();
        return publicKey == null || basis.time() == 0 ? null : basis.instant();
    }

    private static Set<String> names(String commaSeparated) {
        return commaSeparated.isEmpty() ? Set.of() : Set.of(commaSeparated.split(","));
    }
}
