package dev.countersign.ejb.security.token;

import dev.countersign.core.Scope;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.ScopedRole;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A named token as administrators see it, without its secret. */
public record ApiToken(
        String name,
        Role role,
        @Nullable Scope scope,
        Instant created,
        String createdBy,
        Instant expires,
        boolean expired) {
    Actor actor(String source) {
        return scope == null
                ? new Actor("token:" + name, role, source)
                : new Actor("token:" + name, Role.VIEWER, source, List.of(new ScopedRole(role, scope)));
    }
}
