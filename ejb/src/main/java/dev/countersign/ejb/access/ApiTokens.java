package dev.countersign.ejb.access;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.util.Optional;

/** Finds who a bearer token stands for. */
@ApplicationScoped
public class ApiTokens {
    @Inject
    LocalAdmin localAdmin;

    public Optional<Actor> authenticate(String token, String source) {
        return localAdmin.hasToken(token)
                ? Optional.of(new Actor(LocalAdmin.NAME, Role.ADMIN, source))
                : Optional.empty();
    }
}
