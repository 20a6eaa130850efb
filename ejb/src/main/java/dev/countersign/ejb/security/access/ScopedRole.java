package dev.countersign.ejb.security.access;

import dev.countersign.core.Labelled;
import dev.countersign.core.Scope;
import java.io.Serializable;

/** A role that holds only for the names of a scope. */
public record ScopedRole(Role role, Scope scope) implements Serializable {
    /** Reads what {@link #toString} writes, such as {@code admin shop-*,cart-*}. */
    public static ScopedRole parse(String text) {
        String[] parts = text.strip().split("\\s+", 2);
        return new ScopedRole(
                Labelled.parse(Role.class, "role", parts[0]), Scope.parse(parts.length == 2 ? parts[1] : ""));
    }

    @Override
    public String toString() {
        return role.label() + " " + scope;
    }
}
