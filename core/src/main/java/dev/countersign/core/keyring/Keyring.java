package dev.countersign.core.keyring;

import dev.countersign.core.Names;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * A named shared secret. It always has exactly one primary version.
 *
 * @param versions oldest first. Retired ones stay for a while, so that their use can be named.
 */
public record Keyring(String name, SecretEncoding encoding, List<SecretVersion> versions) {
    public Keyring {
        Names.name("keyring", name);
        versions = versions.stream()
                .sorted(Comparator.comparingInt(SecretVersion::number))
                .toList();
        if (versions.stream().filter(v -> v.state() == VersionState.PRIMARY).count() != 1) {
            throw new IllegalArgumentException("Keyring " + name + " must have exactly one primary version");
        }
    }

    /** A new keyring, whose version 1 is primary. */
    public static Keyring create(String name, SecretEncoding encoding, Secret secret, Instant now) {
        return new Keyring(
                name,
                encoding,
                List.of(new SecretVersion(UUID.randomUUID(), 1, VersionState.PRIMARY, secret, now, now)));
    }

    public SecretVersion primary() {
        return versions.stream()
                .filter(v -> v.state() == VersionState.PRIMARY)
                .findFirst()
                .orElseThrow();
    }

    /** The versions that verify. */
    public List<SecretVersion> accepted() {
        return versions.stream().filter(v -> v.state().verifies()).toList();
    }

    public Optional<SecretVersion> version(int number) {
        return versions.stream().filter(v -> v.number() == number).findFirst();
    }

    public Keyring withVersions(List<SecretVersion> next) {
        return new Keyring(name, encoding, next);
    }
}
