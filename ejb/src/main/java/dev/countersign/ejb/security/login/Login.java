package dev.countersign.ejb.security.login;

import dev.countersign.core.secret.Secret;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.ScopedRole;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A person's login. The browser keeps it, sealed, so that it is good on every instance.
 *
 * @param id random, and known only to that browser's pages, so it also serves as their CSRF token
 * @param role for the whole site
 * @param active when the person last did something
 * @param password for the local admin, which password started it
 */
public record Login(
        String id,
        String user,
        Role role,
        Instant started,
        Instant active,
        @Nullable LocalPassword password,
        List<ScopedRole> scopedRoles) {
    public Login {
        scopedRoles = List.copyOf(Objects.requireNonNullElse(scopedRoles, List.of()));
    }

    /** Each site has its own local admin password. */
    public record LocalPassword(String site, Secret tag) {}

    public Actor actor(String source) {
        return new Actor(user, role, source, scopedRoles);
    }

    @Override
    public String toString() {
        return "Login[" + user + ", " + role.label() + "]";
    }
}
