package dev.countersign.console.page;

import dev.countersign.console.login.CurrentLogin;
import dev.countersign.core.Labelled;
import dev.countersign.core.trust.ScopeRules;
import dev.countersign.ejb.operations.NameCatalog;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.EnumMap;
import java.util.Map;

/** The logged-in user's name and role, for use in pages. */
@Named
@RequestScoped
public class Visitor {
    @Inject
    CurrentLogin login;

    @Inject
    NameCatalog catalog;

    private final Map<Role, ScopeRules> scopeRules = new EnumMap<>(Role.class);

    public Actor actor() {
        return login.actor();
    }

    /** Whether to offer a control. The EJB behind it makes the real check. */
    public boolean may(String role) {
        return role.isEmpty() || actor().role().includes(Labelled.parse(Role.class, "role", role));
    }

    /**
     * As {@link #may(String)}, but a role within a scope counts too.
     *
     * @param within {@code *} for any scope, a name, or a {@link ScopeRules.Subject} and a name, as in {@code keyring:shop-ring}.
     *     Empty for the whole site.
     */
    public boolean mayWithin(String role, String within) {
        if (may(role)) {
            return true;
        }
        Role needed = Labelled.parse(Role.class, "role", role);
        if (within.isEmpty() || actor().scopesOf(needed).isEmpty()) {
            return false;
        }
        String[] subject = (within.contains(":") ? within : "name:" + within).split(":", 2);
        return within.equals("*")
                || scopeRules
                        .computeIfAbsent(needed, unused -> catalog.scopeRules(actor(), needed))
                        .allows(Labelled.parse(ScopeRules.Subject.class, "within", subject[0]), subject[1]);
    }
}
