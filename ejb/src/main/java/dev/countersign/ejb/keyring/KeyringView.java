package dev.countersign.ejb.keyring;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.RotationSettings;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.keyring.VersionState;
import dev.countersign.core.rotation.RotationStatus;
import dev.countersign.core.secret.SecretEncoding;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A keyring as administrators see it: without its secrets.
 *
 * @param weak a version that still verifies has a short secret
 * @param rotation absent from a list of keyrings, unless one is under way
 * @param warning what a call could not apply
 */
public record KeyringView(
        String name,
        SecretEncoding encoding,
        int primaryVersion,
        boolean weak,
        List<VersionView> versions,
        @Nullable Duration every,
        Duration quietPeriod,
        @Nullable String site,
        @Nullable RotationStatus rotation,
        long revision,
        @Nullable String warning) {
    /**
     * One version.
     *
     * @param compromised a revoked or deleted node, or a removed site, has its secret
     */
    public record VersionView(
            int version,
            UUID id,
            VersionState state,
            Instant created,
            Instant since,
            boolean weak,
            boolean compromised) {}

    static KeyringView of(Keyring keyring, @Nullable RotationStatus rotation, long revision, @Nullable String warning) {
        RotationSettings settings = keyring.rotation().settings();
        List<VersionView> versions = keyring.versions().stream()
                .map(version -> new VersionView(
                        version.number(),
                        version.id(),
                        version.state(),
                        version.created(),
                        version.since(),
                        version.secret().isWeak(),
                        keyring.rotation().has(version, VersionMark.COMPROMISED)))
                .toList();
        return new KeyringView(
                keyring.name(),
                keyring.encoding(),
                keyring.primary().number(),
                keyring.weak(),
                versions,
                settings.every(),
                settings.quietPeriod(),
                settings.site(),
                rotation,
                revision,
                warning);
    }
}
