package dev.countersign.core.quorum;

import dev.countersign.core.Labelled;
import dev.countersign.core.Names;
import dev.countersign.core.Text;
import dev.countersign.core.gossip.EntryId;
import dev.countersign.core.gossip.SiteTrustState;
import dev.countersign.core.gossip.TrustEntry;
import dev.countersign.core.gossip.VersionVector;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An action that other sites must vote for.
 *
 * @param subject a node's id or a keyring's name
 * @param key the key that an admission pins
 * @param version what a promotion makes primary; absent if it is made in the same step, so that no other site knows it
 * @param created when that version was made
 * @param known the node's revocations that the asking site knows of
 */
public record Proposal(
        Action action,
        String subject,
        @Nullable NodeKey key,
        @Nullable UUID version,
        @Nullable Instant created,
        VersionVector known) {
    /** The kind of action proposed. */
    public enum Action implements Labelled {
        TICKET,
        ADMISSION,
        PROMOTION
    }

    public Proposal {
        Objects.requireNonNull(action);
        Names.nodeId("subject", subject);
        Objects.requireNonNull(known);
    }

    public static Proposal ticket(String node, SiteTrustState state) {
        return new Proposal(Action.TICKET, node, null, null, null, revocations(node, state));
    }

    /** The proposal that a change needs votes for, if any. {@code state} already contains the change. */
    public static Optional<Proposal> of(TrustChange change, TrustSnapshot before, SiteTrustState state) {
        if (change instanceof TrustChange.OfKeyring of) {
            return Optional.ofNullable(of.keyring())
                    .flatMap(next -> before.keyring(of.key()).flatMap(old -> promotion(old, next)));
        }
        String id = change.key();
        TrustSnapshot after = state.trust();
        NodeKey key = after.node(id).map(Node::publicKey).orElse(null);
        boolean newKey = key != null && !before.node(id).map(Node::publicKey).equals(Optional.of(key));
        boolean newNode = after.node(id).isPresent() && before.node(id).isEmpty();
        return change.aboutNode() && admits(after, id) && (!admits(before, id) || newKey || newNode)
                ? Optional.of(new Proposal(Action.ADMISSION, id, key, null, null, revocations(id, state)))
                : Optional.empty();
    }

    /** Why the voter's own state forbids this, if it does. */
    Optional<String> objection(SiteTrustState voter) {
        if (action == Action.PROMOTION) {
            return voter.find(EntryId.keyring(subject)).flatMap(this::objectionToPromoting);
        }
        if (voter.trust().revoked().contains(subject) && !known.covers(revocations(subject, voter))) {
            return Optional.of("node " + Text.quote(subject) + " has been revoked there");
        }
        return Optional.ofNullable(key)
                .flatMap(pinned -> voter.trust().nodeWithKey(pinned.hex()))
                .filter(owner -> !owner.id().equals(subject))
                .map(owner -> "the key is pinned to node " + Text.quote(owner.id()) + " there");
    }

    String describe() {
        return switch (action) {
                    case TICKET -> "Issuing a ticket for node ";
                    case ADMISSION -> "Admitting node ";
                    case PROMOTION -> "Promoting a version of keyring ";
                }
                + Text.quote(subject);
    }

    private Optional<String> objectionToPromoting(TrustEntry entry) {
        if (version == null || created == null) {
            return Optional.empty();
        }
        Optional<Keyring> keyring = entry.keyring();
        SecretVersion there = keyring.stream()
                .flatMap(found -> found.versions().stream())
                .filter(found -> found.id().equals(version))
                .findFirst()
                .orElse(null);
        if (there == null
                ? entry.lineage().gone().includes(version, created)
                : !there.state().verifies()) {
            return Optional.of("the version is retired there");
        }
        return there != null && keyring.orElseThrow().rotation().has(there, VersionMark.COMPROMISED)
                ? Optional.of("a revoked node or a removed site has the version's secret")
                : Optional.empty();
    }

    private static Optional<Proposal> promotion(Keyring old, Keyring next) {
        SecretVersion primary = next.primary();
        if (primary.id().equals(old.primary().id())) {
            return Optional.empty();
        }
        boolean known = old.versions().stream().anyMatch(version -> version.id().equals(primary.id()));
        return Optional.of(new Proposal(
                Action.PROMOTION,
                next.name(),
                null,
                known ? primary.id() : null,
                known ? primary.created() : null,
                VersionVector.NONE));
    }

    /** A join token admits an allowlisted id that is no node. */
    private static boolean admits(TrustSnapshot trust, String id) {
        return trust.node(id)
                .map(trust::admits)
                .orElseGet(
                        () -> trust.allowlist().contains(id) && !trust.revoked().contains(id));
    }

    private static VersionVector revocations(String node, SiteTrustState state) {
        return state.find(EntryId.revocation(node))
                .map(entry -> entry.lineage().born())
                .orElse(VersionVector.NONE);
    }
}
