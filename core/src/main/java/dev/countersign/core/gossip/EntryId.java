package dev.countersign.core.gossip;

import dev.countersign.core.trust.TrustChange;
import java.util.stream.Stream;

/** Identifies a trust entry by its kind and key. */
public record EntryId(Class<? extends TrustChange> kind, String key) {
    public static EntryId of(TrustChange change) {
        return new EntryId(change.getClass(), change.key());
    }

    static EntryId node(String id) {
        return new EntryId(TrustChange.OfNode.class, id);
    }

    public static EntryId revocation(String id) {
        return new EntryId(TrustChange.OfRevocation.class, id);
    }

    public static EntryId keyring(String name) {
        return new EntryId(TrustChange.OfKeyring.class, name);
    }

    /** The change that deletes the entry. */
    public TrustChange removal() {
        return Stream.of(
                        new TrustChange.OfNode(key, null),
                        new TrustChange.OfAllowlist(key, false),
                        new TrustChange.OfRevocation(key, false),
                        new TrustChange.OfSuspension(key, null),
                        new TrustChange.OfKeyring(key, null),
                        new TrustChange.OfPolicy(key, null),
                        new TrustChange.OfJoinRule(key, null))
                .filter(kind::isInstance)
                .findFirst()
                .orElseThrow();
    }
}
