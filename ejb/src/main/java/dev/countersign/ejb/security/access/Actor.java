package dev.countersign.ejb.security.access;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Scope;
import dev.countersign.core.trust.ScopeRules;
import dev.countersign.core.trust.TrustSnapshot;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who makes an administrative call, and from where.
 *
 * @param role the role that holds for the whole site. It is {@code viewer} for an actor who has only scoped roles.
 * @param source the caller's address
 * @param limits the scopes that bound the current call, which {@link RoleCheck} sets. Empty if {@code role} suffices for it.
 */
public record Actor(String name, Role role, String source, List<ScopedRole> scopedRoles, List<Scope> limits)
        implements Serializable {
    /** The server itself, as when the scheduler takes a step. */
    public static final Actor SYSTEM = new Actor("system", Role.ADMIN, "");

    public Actor {
        scopedRoles = List.copyOf(scopedRoles);
        limits = List.copyOf(limits);
    }

    public Actor(String name, Role role, String source) {
        this(name, role, source, List.of());
    }

    public Actor(String name, Role role, String source, List<ScopedRole> scopedRoles) {
        this(name, role, source, scopedRoles, List.of());
    }

    /** A node or a replica, whose call carries its own proof. */
    public static Actor ofNode(String id, String source) {
        return new Actor("node " + id, Role.VIEWER, source);
    }

    /** The same actor, whose changes of trust are checked against these scopes. */
    public Actor limitedTo(List<Scope> scopes) {
        return new Actor(name, role, source, scopedRoles, scopes);
    }

    /** As above, for a node that uses a ticket. Without a scope, nothing changes. */
    public Actor within(@Nullable Scope scope) {
        return scope == null ? this : limitedTo(List.of(scope));
    }

    /** The scope that bounds the current call for this name, or null if there is none. It refuses a name outside the scope. */
    public @Nullable Scope scopeFor(String subject) {
        return limits.isEmpty() ? null : ScopeRules.governing(limits, subject);
    }

    /** The scopes within which the actor has the role. */
    public List<Scope> scopesOf(Role needed) {
        return scopedRoles.stream()
                .filter(scoped -> scoped.role().includes(needed))
                .map(ScopedRole::scope)
                .toList();
    }

    /** As {@link #require(Role, String)}, but the role may also hold within a scope that the keyring belongs to. */
    public void requireForKeyring(Role needed, String keyring, TrustSnapshot trust, String action) {
        if (role.includes(needed) || scopesOf(needed).isEmpty()) {
            require(needed, action);
        } else {
            new ScopeRules(scopesOf(needed), trust, id -> false).requireKeyring(keyring);
        }
    }

    public void require(Role needed) {
        require(needed, "This");
    }

    /** Throws unless the actor has the role for the whole site. {@code action} is the subject of the error's sentence. */
    public void require(Role needed, String action) {
        if (!role.includes(needed)) {
            throw ProblemException.forbidden(action + " needs the role " + needed.label()
                    + (scopesOf(needed).isEmpty() ? "" : " without a scope") + ", and yours is " + describeRoles()
                    + ".");
        }
    }

    /** In words, such as {@code operator, admin within shop-*}. */
    public String describeRoles() {
        return Stream.concat(
                        role == Role.VIEWER && !scopedRoles.isEmpty() ? Stream.empty() : Stream.of(role.label()),
                        scopedRoles.stream().map(scoped -> scoped.role().label() + " within " + scoped.scope()))
                .collect(Collectors.joining(", "));
    }
}
