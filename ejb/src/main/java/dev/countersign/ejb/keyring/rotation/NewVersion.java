package dev.countersign.ejb.keyring.rotation;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretAdmission;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import org.jspecify.annotations.Nullable;

/**
 * An administrator's input for staging a version.
 *
 * @param secret in the keyring's encoding; when absent, one is generated
 */
public record NewVersion(@Nullable String secret, boolean allowWeak) {
    public static final NewVersion GENERATED = new NewVersion(null, false);

    /** Whoever supplies a secret knows it, so that needs the role that may see secrets. */
    Secret admit(Actor actor, Keyring keyring, TrustSnapshot trust) {
        if (secret != null) {
            actor.requireForKeyring(Role.ADMIN, keyring.name(), trust, "This");
        }
        return SecretAdmission.admit(keyring.encoding(), secret, allowWeak);
    }

    @Override
    public String toString() {
        return "NewVersion[hidden]";
    }
}
