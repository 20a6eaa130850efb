package dev.countersign.core.rotation;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.RotationState;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.keyring.VersionState;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * The state of a holder without an agent, known from an administrator's confirmation or its own requests.
 *
 * @param lastUses by version. Only a caller's show that it has a version; any holder's can disprove a confirmation
 */
record ManualHolderState(Holder holder, Keyring keyring, Map<UUID, Instant> lastUses) implements HolderState {
    @Override
    public List<SecretVersion> accepts() {
        return signs().stream().toList();
    }

    @Override
    public Optional<SecretVersion> signs() {
        return keyring.versions().stream()
                .filter(this::confirmed)
                .findFirst()
                .or(() -> keyring.versions().stream()
                        .filter(version -> used(version) || (disproved() && lastUses.containsKey(version.id())))
                        .max(Comparator.comparing(this::lastUse)));
    }

    @Override
    public Optional<Instant> lastHeard() {
        return lastUses.values().stream().max(Comparator.naturalOrder());
    }

    @Override
    public Optional<String> lacks(SecretVersion version) {
        return confirmed(version) || used(version) ? Optional.empty() : Optional.of(objection(version));
    }

    @Override
    public Optional<String> needs(SecretVersion version) {
        if (version.state() == VersionState.STAGED) {
            return Optional.of("may have been given version " + version.number() + ", so roll back instead");
        }
        boolean moved = Stream.concat(Stream.of(keyring.primary()), keyring.staged().stream())
                .anyMatch(next -> confirmed(next) || movedBetween(version, next));
        return moved ? Optional.empty() : Optional.of(objection(keyring.primary()));
    }

    private boolean movedBetween(SecretVersion old, SecretVersion next) {
        if (!used(next)) {
            return false;
        }
        // A revoked node can sign in this caller's name with the old secret, and must not hold up its own lock-out.
        RotationState rotation = keyring.rotation();
        if (rotation.has(old, VersionMark.COMPROMISED) && !rotation.has(next, VersionMark.COMPROMISED)) {
            return true;
        }
        // After a roll-back, the caller may have been given the withdrawn version since its last request.
        boolean rolledBack = next.number() < old.number();
        return lastUse(next).isAfter(lastUse(old))
                && (!rolledBack || lastUse(next).isAfter(old.since()));
    }

    /** A confirmation counts until the holder is seen with another version, and again once it is seen with this one. */
    private boolean confirmed(SecretVersion version) {
        RotationState rotation = keyring.rotation();
        return rotation.confirmation(holder.id(), version)
                .filter(at -> keyring.versions().stream()
                        // A revoked node can sign in this holder's name with an exposed version.
                        .filter(other -> !rotation.has(other, VersionMark.COMPROMISED))
                        .map(this::lastUse)
                        .noneMatch(use -> use.isAfter(at) && use.isAfter(lastUse(version))))
                .isPresent();
    }

    private boolean disproved() {
        return keyring.versions().stream()
                .anyMatch(version ->
                        keyring.rotation().confirmation(holder.id(), version).isPresent() && !confirmed(version));
    }

    private boolean used(SecretVersion version) {
        return holder.kind() == HolderKind.CALLER && lastUses.containsKey(version.id());
    }

    private Instant lastUse(SecretVersion version) {
        return lastUses.getOrDefault(version.id(), Instant.MIN);
    }

    private String objection(SecretVersion wanted) {
        if (disproved()) {
            return "has signed with another version since it was confirmed, and needs version " + wanted.number();
        }
        return holder.kind() == HolderKind.CALLER
                ? "has no agent, and is yet to sign with version " + wanted.number()
                : "cannot be observed, and is not confirmed to have version " + wanted.number();
    }
}
