package dev.countersign.ejb.keyring;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import dev.countersign.core.Durations;
import dev.countersign.core.Names;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.RotationSettings;
import dev.countersign.core.keyring.SecretAdmission;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.peer.SiteMap;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An administrator's input for creating or changing a keyring. A field that is left out keeps its value.
 *
 * @param secret of version 1; when absent, one is generated. It never replaces a secret.
 * @param every the schedule, such as {@code 30d}; empty for none
 * @param site the site whose scheduler drives its rotations; empty for any
 * @param revision if given, the change is refused when the keyring has changed since
 */
// So that what was read can be sent back.
@JsonIgnoreProperties({"name", "primaryVersion", "weak", "versions", "rotation", "warning"})
public record KeyringSpec(
        @Nullable String secret,
        @Nullable SecretEncoding encoding,
        boolean allowWeak,
        @Nullable String every,
        @Nullable Duration quietPeriod,
        @Nullable String site,
        @Nullable Long revision) {
    public static final KeyringSpec GENERATED = new KeyringSpec(null, null, false, null, null, null, null);

    /** The keyring that results. */
    public Keyring applyTo(String name, TrustSnapshot trust, SiteMap sites, Instant now) {
        Optional<Keyring> old = trust.keyring(name);
        Keyring next = old.map(this::configure).orElseGet(() -> create(name, now));
        // With an unknown site, no scheduler would finish its rotations, not even one that a revocation starts.
        if (!old.equals(Optional.of(next)) && site != null && !site.isEmpty()) {
            sites.requireKnown("site", site);
        }
        return next;
    }

    private Keyring create(String name, Instant now) {
        SecretEncoding chosen = Objects.requireNonNullElse(encoding, SecretEncoding.TEXT);
        return configure(Keyring.create(name, chosen, SecretAdmission.admit(chosen, secret, allowWeak), now));
    }

    private Keyring configure(Keyring keyring) {
        RotationSettings old = keyring.rotation().settings();
        return keyring.withRotation(keyring.rotation()
                .withSettings(new RotationSettings(
                        edited(every, old.every(), text -> Durations.parse("every", text)),
                        Objects.requireNonNullElse(quietPeriod, old.quietPeriod()),
                        edited(site, old.site(), text -> Names.nodeId("site", text)))));
    }

    /** Describes the fields that an existing keyring ignores. It does not reveal whether a guessed secret is right. */
    public Optional<String> ignoredFor(Keyring existing) {
        if (encoding != null && encoding != existing.encoding()) {
            return Optional.of("The keyring exists, and keeps its secrets and its encoding, "
                    + existing.encoding().label() + ". For another encoding, create another keyring.");
        }
        return secret == null
                ? Optional.empty()
                : Optional.of("The keyring exists, and keeps its secrets. To bring in a new one, stage a version.");
    }

    private static <T> @Nullable T edited(@Nullable String text, @Nullable T old, Function<String, T> parse) {
        if (text == null) {
            return old;
        }
        return text.isEmpty() ? null : parse.apply(text);
    }

    @Override
    public String toString() {
        return "KeyringSpec[hidden]";
    }
}
