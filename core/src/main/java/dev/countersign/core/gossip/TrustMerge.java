package dev.countersign.core.gossip;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Merges a peer's entries into this site's trust data, and repairs conflicts between the two sites' changes. */
public final class TrustMerge {
    private final SiteTrustState state;
    private final TrustSnapshot before;
    private final Instant now;
    private final Map<EntryId, TrustEntry> changed = new LinkedHashMap<>();

    private TrustMerge(SiteTrustState state, Instant now) {
        this.state = state;
        this.before = state.trust();
        this.now = now;
    }

    /** Returns the number of entries that changed. */
    public static int into(SiteTrustState state, List<TrustEntry> entries, Instant now) {
        List<TrustEntry> received = entries.stream().map(TrustEntry::fromGossip).toList();
        TrustMerge merge = new TrustMerge(state, now);
        state.forEach(received, merge::take);
        merge.settleKeys();
        Map<EntryId, TrustEntry> sent = new HashMap<>();
        received.forEach(entry -> sent.put(entry.id(), entry));
        state.forEach(merge.changed.values(), entry -> state.store(entry, entry.equals(sent.get(entry.id()))));
        merge.shutOutRevoked();
        return merge.changed.size();
    }

    /**
     * Rotates a keyring again if it still accepts a version that this site may have sent to a node before learning that
     * the node had lost access. The site that removed the access could mark only the versions that it knew.
     */
    public static void rotateIfExposed(SiteTrustState state, Keyring handedOut, String reason, Instant now) {
        Set<UUID> exposed = handedOut.accepted().stream().map(SecretVersion::id).collect(Collectors.toSet());
        state.trust()
                .keyring(handedOut.name())
                .filter(keyring -> keyring.accepted().stream()
                        .anyMatch(version -> exposed.contains(version.id())
                                && !keyring.rotation().has(version, VersionMark.COMPROMISED)))
                .ifPresent(keyring -> state.follow(TrustChange.put(keyring.compromise(now)), reason));
    }

    private void take(TrustEntry theirs) {
        TrustEntry ours = current(theirs.id()).orElse(null);
        if (ours != null) {
            TrustEntry merged = ours.equals(theirs) ? ours : ours.merge(theirs, now);
            if (!merged.equals(ours)) {
                changed.put(merged.id(), merged);
            }
        } else if (!wasDeleted(theirs)) {
            changed.put(theirs.id(), theirs);
        } else if (!theirs.change().removes()) {
            // The sender was offline until the tombstone expired, so write a new tombstone for it.
            changed.put(theirs.id(), theirs.merge(theirs.with(theirs.id().removal()), now));
        }
    }

    /** This site heard of the entry's creation, so it lacks the entry only because its tombstone has expired. */
    private boolean wasDeleted(TrustEntry absent) {
        VersionVector born = absent.lineage().born();
        return !(absent.change() instanceof TrustChange.OfRevocation)
                && !born.equals(VersionVector.NONE)
                && state.forgotten().covers(born);
    }

    /** Nodes are looked up by key, so if two nodes have the same key, only one may keep it. */
    private void settleKeys() {
        Map<String, TrustEntry> owners = new HashMap<>();
        for (TrustEntry entry : List.copyOf(changed.values())) {
            NodeKey key = entry.node().map(Node::publicKey).orElse(null);
            if (key == null) {
                continue;
            }
            Optional<TrustEntry> rival = Optional.ofNullable(owners.get(key.hex()))
                    .or(() -> before.nodeWithKey(key.hex())
                            .map(node -> EntryId.node(node.id()))
                            .filter(id -> !changed.containsKey(id))
                            .flatMap(state::find));
            owners.put(key.hex(), rival.map(other -> keeper(entry, other)).orElse(entry));
        }
    }

    /** A revoked node keeps its key, which stays blocked. Otherwise an approved node does, and then the earlier. */
    private TrustEntry keeper(TrustEntry one, TrustEntry other) {
        List<TrustEntry> ranked = Stream.of(one, other)
                .sorted(Comparator.<TrustEntry, Boolean>comparing(
                                entry -> !isRevoked(entry.change().key()))
                        .thenComparing(entry -> entry.node().orElseThrow().pending())
                        .thenComparing(entry -> entry.lineage().basis())
                        .thenComparing(entry -> entry.change().key()))
                .toList();
        TrustEntry loser = ranked.get(1);
        changed.put(
                loser.id(),
                loser.with(TrustChange.put(loser.node().orElseThrow().withKeys(null, null))));
        state.flag(
                loser.change().key(),
                "it lost its keys, since another site pinned them to node "
                        + ranked.get(0).change().key());
        return ranked.get(0);
    }

    private void shutOutRevoked() {
        Map<String, String> heldBy = new TreeMap<>();
        for (TrustEntry entry : changed.values()) {
            if (entry.change() instanceof TrustChange.OfRevocation of && of.revoked()) {
                before.node(of.key())
                        .filter(before::admits)
                        .ifPresent(node ->
                                before.keyringHolders().keyringsOf(node).forEach(name -> heldBy.put(name, node.id())));
            }
        }
        heldBy.forEach((name, node) -> before.keyring(name)
                .ifPresent(keyring -> rotateIfExposed(state, keyring, "node " + node + " was revoked", now)));
    }

    private boolean isRevoked(String node) {
        return current(EntryId.revocation(node))
                .filter(entry -> !entry.change().removes())
                .isPresent();
    }

    private Optional<TrustEntry> current(EntryId id) {
        return Optional.ofNullable(changed.get(id)).or(() -> state.find(id));
    }
}
