package dev.countersign.ejb.security.directory;

import com.unboundid.ldap.sdk.DN;
import dev.countersign.core.Settings;
import dev.countersign.core.Text;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.ScopedRole;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Maps directory groups to roles. It matches full DNs, since anyone may own a group of the same name elsewhere. */
final class GroupRoles {
    private final Map<DN, Role> roles = new LinkedHashMap<>();
    private final List<ScopedGroup> scoped;
    private final Set<DN> groups = new LinkedHashSet<>();

    GroupRoles(Settings settings) {
        for (Role role : Role.values()) {
            settings.parsed("LDAP_" + role.name() + "_GROUPS", DistinguishedNames::parseAll)
                    .orElse(List.of())
                    .forEach(group -> roles.put(group, role));
        }
        scoped = settings.parsed(
                        "LDAP_SCOPED_GROUPS",
                        text -> DistinguishedNames.split(text)
                                .map(ScopedGroup::parse)
                                .toList())
                .orElse(List.of());
        groups.addAll(roles.keySet());
        scoped.forEach(entry -> groups.add(entry.group()));
        if (groups.isEmpty()) {
            throw Settings.invalid(
                    "LDAP_ADMIN_GROUPS",
                    "is not set, nor its OPERATOR and VIEWER twins, so nobody could log in. Name at least one group.");
        }
    }

    Set<DN> groups() {
        return groups;
    }

    /** The user with the highest role that a group gives for the whole site, and the scoped roles above it. Empty if no group gives one. */
    Optional<DirectoryAnswer.Member> member(String user, Set<DN> memberOf) {
        if (Collections.disjoint(groups, memberOf)) {
            return Optional.empty();
        }
        Role role = memberOf.stream()
                .flatMap(group -> Stream.ofNullable(roles.get(group)))
                .max(Comparator.naturalOrder())
                .orElse(Role.VIEWER);
        return Optional.of(new DirectoryAnswer.Member(
                user,
                role,
                scoped.stream()
                        .filter(entry -> memberOf.contains(entry.group()))
                        .map(ScopedGroup::role)
                        .filter(within -> !role.includes(within.role()))
                        .distinct()
                        .toList()));
    }

    private record ScopedGroup(ScopedRole role, DN group) {
        static ScopedGroup parse(String text) {
            String[] parts = text.strip().split("\\s+", 3);
            if (parts.length < 3 || parts[1].endsWith(",")) {
                throw new IllegalArgumentException(
                        Text.quote(text.strip())
                                + " is not a role, patterns and a group. Write it like: admin shop-*,cart-* cn=shop,dc=example,dc=org");
            }
            return new ScopedGroup(ScopedRole.parse(parts[0] + " " + parts[1]), DistinguishedNames.parse(parts[2]));
        }
    }
}
