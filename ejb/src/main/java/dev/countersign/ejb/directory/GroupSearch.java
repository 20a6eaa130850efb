package dev.countersign.ejb.directory;

import com.unboundid.ldap.sdk.DN;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.SearchRequest;
import com.unboundid.ldap.sdk.SearchResultEntry;
import com.unboundid.ldap.sdk.SearchScope;
import dev.countersign.ejb.directory.DirectoryLayout.GroupSource;
import dev.countersign.ejb.site.Settings;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Reads the groups that a user is in. */
final class GroupSearch {
    /** Bounds the walk through nested groups. Stopping early can only withhold a role. */
    private static final int MAX_EXPANDED = 500;

    private static final String MEMBER_OF = "memberOf";
    private static final String AD_IN_CHAIN = "1.2.840.113556.1.4.1941";
    private static final FilterTemplate ANY_MEMBER =
            new FilterTemplate("(|(member={dn})(uniqueMember={dn})(memberUid={user}))");

    private final GroupSource source;
    private final DN base;
    private final FilterTemplate filter;
    private final boolean nested;
    private final boolean serverFollowsChains;

    GroupSearch(Settings settings, DirectoryLayout layout, DN userBase) {
        source = settings.choice("LDAP_GROUPS", layout.groupSource());
        base = settings.parsed("LDAP_GROUP_BASE", DistinguishedNames::parse).orElse(userBase);
        filter = settings.parsed("LDAP_GROUP_FILTER", FilterTemplate::parse).orElse(ANY_MEMBER);
        nested = settings.flag("LDAP_NESTED_GROUPS", false);
        serverFollowsChains = layout == DirectoryLayout.ACTIVE_DIRECTORY;
    }

    /** @param wanted the groups that matter; others may be left out */
    Set<DN> groupsOf(LDAPConnection connection, UserSearch.Found user, Set<DN> wanted) throws DirectoryException {
        try {
            Set<DN> groups = new LinkedHashSet<>(parents(connection, user.dn(), user.name()));
            if (nested && serverFollowsChains) {
                addChained(connection, user.dn(), wanted, groups);
            } else if (nested) {
                addAncestors(connection, groups);
            }
            return groups;
        } catch (LDAPException e) {
            throw new DirectoryException(
                    DirectoryStep.GROUPS, "The groups could not be read. Check COUNTERSIGN_LDAP_GROUP_BASE.", e);
        }
    }

    private static void addChained(LDAPConnection connection, String user, Set<DN> wanted, Set<DN> groups)
            throws LDAPException {
        for (DN group : wanted) {
            Filter member = Filter.createExtensibleMatchFilter(MEMBER_OF, AD_IN_CHAIN, false, group.toString());
            if (!search(connection, user, SearchScope.BASE, member, SearchRequest.NO_ATTRIBUTES)
                    .isEmpty()) {
                groups.add(group);
            }
        }
    }

    private void addAncestors(LDAPConnection connection, Set<DN> groups) throws LDAPException {
        Deque<DN> open = new ArrayDeque<>(groups);
        for (int expanded = 0; expanded < MAX_EXPANDED && !open.isEmpty(); expanded++) {
            String group = open.remove().toString();
            // The full name fills {user} too: a group called "bob" is not the memberUid "bob".
            for (DN parent : parents(connection, group, group)) {
                if (groups.add(parent)) {
                    open.add(parent);
                }
            }
        }
    }

    private List<DN> parents(LDAPConnection connection, String dn, String name) throws LDAPException {
        List<DN> parents = new ArrayList<>();
        if (source == GroupSource.SEARCH) {
            for (Entry group : search(
                    connection, base.toString(), SearchScope.SUB, filter.fill(name, dn), SearchRequest.NO_ATTRIBUTES)) {
                parents.add(group.getParsedDN());
            }
            return parents;
        }
        for (Entry entry :
                search(connection, dn, SearchScope.BASE, Filter.createPresenceFilter("objectClass"), MEMBER_OF)) {
            for (String group : Objects.requireNonNullElse(entry.getAttributeValues(MEMBER_OF), new String[0])) {
                parents.add(new DN(group));
            }
        }
        return parents;
    }

    /** Passes over what another server holds, and a group that is named but cannot be seen. */
    private static List<SearchResultEntry> search(
            LDAPConnection connection, String base, SearchScope scope, Filter filter, String attribute)
            throws LDAPException {
        try {
            return connection.search(base, scope, filter, attribute).getSearchEntries();
        } catch (LDAPException e) {
            boolean elsewhere = ResultCode.REFERRAL.equals(e.getResultCode())
                    || ResultCode.NO_SUCH_OBJECT.equals(e.getResultCode());
            if (elsewhere && scope.equals(SearchScope.BASE)) {
                return List.of();
            }
            throw e;
        }
    }
}
