package dev.countersign.core.gossip;

import dev.countersign.core.Capabilities;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.RotationSettings;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.PortableNode;
import dev.countersign.core.policy.PolicyCompatibility;
import dev.countersign.core.trust.LogicalTimestamp;
import dev.countersign.core.trust.TrustChange;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A trust entry as sites exchange it: its value or tombstone, its last change, and its history. */
public record TrustEntry(TrustChange change, LogicalTimestamp stamp, EntryHistory lineage) {
    /** Timestamps are equal only when a merge removed something from one entry. The one that grants less then wins. */
    private static final Comparator<TrustEntry> PRECEDENCE = Comparator.<TrustEntry, LogicalTimestamp>comparing(
                    entry -> entry.lineage.basis())
            .thenComparing(TrustEntry::stamp)
            .thenComparing(entry -> entry.change.removes())
            .thenComparing(entry -> entry.node().map(Node::publicKey).isEmpty());

    public TrustEntry {
        Objects.requireNonNull(change);
        Objects.requireNonNull(stamp);
        Objects.requireNonNull(lineage);
    }

    /**
     * The entry after a change made at this site. It wins over all that it replaces, however far ahead their clocks
     * were.
     *
     * @param now this site's next logical timestamp
     */
    public static TrustEntry edited(
            @Nullable TrustEntry before, TrustChange change, LogicalTimestamp now, CreationId creation) {
        EntryHistory past = before == null ? EntryHistory.NONE : before.lineage;
        LogicalTimestamp stamp = before == null ? now : now.notBefore(before.stamp);
        boolean revocation = change instanceof TrustChange.OfRevocation;
        boolean created = before == null || before.change.removes();
        List<SecretVersion> kept = versions(change);
        List<SecretVersion> dropped = before == null
                ? List.of()
                : versions(before.change).stream()
                        .filter(old ->
                                kept.stream().noneMatch(version -> version.id().equals(old.id())))
                        .toList();
        return new TrustEntry(
                change,
                stamp,
                new EntryHistory(
                        isDecisive(before, change) ? stamp : past.basis(),
                        !change.removes() && (created || revocation)
                                ? past.born().with(creation)
                                : past.born(),
                        revocation && change.removes() ? past.born() : past.lifted(),
                        past.gone().with(dropped).folded(now.instant())));
    }

    /** Merges two sites' states of one entry. The merge is commutative, associative and idempotent. */
    TrustEntry merge(TrustEntry other, Instant now) {
        TrustEntry winner = PRECEDENCE.compare(this, other) >= 0 ? this : other;
        TrustEntry merged = new TrustEntry(winner.change, winner.stamp, lineage.join(other.lineage));
        if (change instanceof TrustChange.OfRevocation) {
            // Lifting a revocation cancels only the revocations that were known at that time.
            boolean lifted = merged.lineage.lifted().covers(merged.lineage.born());
            return merged.with(new TrustChange.OfRevocation(change.key(), !lifted));
        }
        return change instanceof TrustChange.OfKeyring
                ? KeyringRepair.of(merged, VersionSet.of(this).join(VersionSet.of(other)), now)
                : merged;
    }

    /**
     * The entry as it travels between sites. Any site may relay it to one of the first release, so it holds only what
     * that can read and enforce. The rest of a policy travels in a {@link ReplicatedRecord}.
     */
    public TrustEntry forGossip() {
        if (change instanceof TrustChange.OfNode of && of.node() != null) {
            return with(TrustChange.put(PortableNode.encode(of.node())));
        }
        return change instanceof TrustChange.OfPolicy of && of.policy() != null
                ? with(TrustChange.put(PolicyCompatibility.seenBy(of.policy(), Capabilities.NONE)))
                : this;
    }

    /** A received entry as this site keeps it. */
    TrustEntry fromGossip() {
        return node().map(node -> with(TrustChange.put(PortableNode.decode(node))))
                .orElse(this);
    }

    public EntryId id() {
        return EntryId.of(change);
    }

    Optional<Node> node() {
        return change instanceof TrustChange.OfNode of ? Optional.ofNullable(of.node()) : Optional.empty();
    }

    public Optional<Keyring> keyring() {
        return change instanceof TrustChange.OfKeyring of ? Optional.ofNullable(of.keyring()) : Optional.empty();
    }

    public TrustEntry with(TrustChange next) {
        return new TrustEntry(next, stamp, lineage);
    }

    /** Creating, deleting, a node's new keys and a keyring's new settings are decisive. */
    private static boolean isDecisive(@Nullable TrustEntry before, TrustChange change) {
        if (change instanceof TrustChange.OfNode of && of.node() != null) {
            Node node = of.node();
            Node old = before == null
                    ? null
                    : before.node().filter(TrustEntry::isApproved).orElse(null);
            // What a node says about itself must not displace what an administrator did at another site.
            return isApproved(node)
                    && (old == null
                            || !Objects.equals(old.publicKey(), node.publicKey())
                            || !Objects.equals(old.kemKey(), node.kemKey()));
        }
        if (change instanceof TrustChange.OfSuspension of) {
            // Resuming is not decisive, so that it does not end a suspension which its site had not heard of.
            return of.suspension() != null
                    && !(before != null
                            && before.change instanceof TrustChange.OfSuspension old
                            && old.suspension() != null
                            && old.suspension().since().equals(of.suspension().since()));
        }
        if (before == null || before.change.removes() || change.removes()) {
            return true;
        }
        return change instanceof TrustChange.OfKeyring of
                && !settings(of.keyring()).equals(settings(before.keyring().orElse(null)));
    }

    private static boolean isApproved(Node node) {
        return !node.pending() && !node.sharedSecretOnly();
    }

    private static Optional<RotationSettings> settings(@Nullable Keyring keyring) {
        return Optional.ofNullable(keyring).map(present -> present.rotation().settings());
    }

    private static List<SecretVersion> versions(TrustChange change) {
        return change instanceof TrustChange.OfKeyring of && of.keyring() != null
                ? of.keyring().versions()
                : List.of();
    }
}
