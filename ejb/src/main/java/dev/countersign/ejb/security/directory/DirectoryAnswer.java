package dev.countersign.ejb.security.directory;

import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.ScopedRole;
import java.util.List;

/** The result of checking a name and a password against the directory. */
public sealed interface DirectoryAnswer {
    /** The user may log in, under the directory's spelling of the name. */
    record Member(String name, Role role, List<ScopedRole> scopedRoles) implements DirectoryAnswer {
        public Member(String name, Role role) {
            this(name, role, List.of());
        }

        public Actor actor(String prefix, String source) {
            return new Actor(prefix + name, role, source, scopedRoles);
        }
    }

    /** The password is right, but no group gives a role. */
    record NoRole(String name) implements DirectoryAnswer {}

    /** The user exists, and the password was refused. Only administrators may learn that this is not {@link Unknown}. */
    record Wrong(String name, String cause) implements DirectoryAnswer {}

    /** No single user has the name, or no password was given. */
    record Unknown() implements DirectoryAnswer {}
}
