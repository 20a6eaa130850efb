package dev.countersign.core.trust;

import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.pcollections.HashTreePMap;
import org.pcollections.PMap;

/** The nodes, by id and by the hex of each of their {@link Node#knownKeys}. */
record NodeIndex(PMap<String, Node> byId, PMap<String, Node> byKey) {
    static final NodeIndex EMPTY = new NodeIndex(HashTreePMap.empty(), HashTreePMap.empty());

    NodeIndex with(String id, @Nullable Node node) {
        PMap<String, Node> keys = byKey;
        Node old = byId.get(id);
        // The key may have moved to another node earlier in the same batch.
        for (NodeKey key : old == null ? List.<NodeKey>of() : old.knownKeys()) {
            keys = Objects.equals(old, keys.get(key.hex())) ? keys.minus(key.hex()) : keys;
        }
        if (node == null) {
            return new NodeIndex(byId.minus(id), keys);
        }
        for (NodeKey key : node.knownKeys()) {
            keys = keys.plus(key.hex(), node);
        }
        return new NodeIndex(byId.plus(id, node), keys);
    }
}
