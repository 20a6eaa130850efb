package dev.countersign.core.trust;

import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import org.jspecify.annotations.Nullable;
import org.pcollections.HashTreePMap;
import org.pcollections.PMap;

/** The nodes, by id and by the hex of their pinned key. */
record NodeIndex(PMap<String, Node> byId, PMap<String, Node> byKey) {
    static final NodeIndex EMPTY = new NodeIndex(HashTreePMap.empty(), HashTreePMap.empty());

    NodeIndex with(String id, @Nullable Node node) {
        PMap<String, Node> keys = byKey;
        Node old = byId.get(id);
        // The key may have moved to another node earlier in the same batch.
        if (old != null
                && old.publicKey() != null
                && old.equals(keys.get(old.publicKey().hex()))) {
            keys = keys.minus(old.publicKey().hex());
        }
        if (node == null) {
            return new NodeIndex(byId.minus(id), keys);
        }
        NodeKey key = node.publicKey();
        return new NodeIndex(byId.plus(id, node), key == null ? keys : keys.plus(key.hex(), node));
    }
}
