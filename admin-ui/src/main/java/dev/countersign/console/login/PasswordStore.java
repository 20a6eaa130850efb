package dev.countersign.console.login;

import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.login.PasswordAttempt;
import dev.countersign.ejb.security.login.PasswordChecker;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.security.enterprise.CallerPrincipal;
import jakarta.security.enterprise.credential.Credential;
import jakarta.security.enterprise.identitystore.CredentialValidationResult;
import jakarta.security.enterprise.identitystore.IdentityStore;
import java.util.Optional;
import java.util.Set;

/** Checks the password of the local admin or of a user of the directory. The caller's one group is their role. */
@ApplicationScoped
class PasswordStore implements IdentityStore {
    /** Carries the actor, with its scoped roles, to {@link ConsoleMechanism}. */
    static final class Checked extends CallerPrincipal {
        private static final long serialVersionUID = 1;

        final Actor actor;

        Checked(Actor actor) {
            super(actor.name());
            this.actor = actor;
        }
    }

    @Inject
    PasswordChecker passwords;

    @Override
    public CredentialValidationResult validate(Credential credential) {
        if (!(credential instanceof AttemptCredential typed)) {
            return CredentialValidationResult.NOT_VALIDATED_RESULT;
        }
        PasswordAttempt attempt = typed.attempt();
        Optional<Actor> known = passwords.namesLocalAdmin(attempt.name())
                ? passwords.checkLocalAdmin(attempt)
                : passwords.checkDirectory(attempt);
        return known.map(actor -> new CredentialValidationResult(
                        new Checked(actor), Set.of(actor.role().label())))
                .orElse(CredentialValidationResult.INVALID_RESULT);
    }
}
