package dev.countersign.ejb.security.directory;

import com.unboundid.ldap.sdk.BindResult;
import com.unboundid.ldap.sdk.DN;
import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.SimpleBindRequest;
import com.unboundid.ldap.sdk.controls.PasswordExpiredControl;
import com.unboundid.ldap.sdk.experimental.DraftBeheraLDAPPasswordPolicy10RequestControl;
import com.unboundid.ldap.sdk.experimental.DraftBeheraLDAPPasswordPolicy10ResponseControl;
import dev.countersign.core.Settings;
import dev.countersign.core.secret.Secret;
import dev.countersign.ejb.security.directory.DirectoryReport.Finding;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Authenticates users against the LDAP directory: search, then bind, then groups. */
public final class Directory {
    /** The results with which directories refuse a bind: wrong, disabled, locked, or without a password. */
    private static final Set<ResultCode> REFUSALS = Set.of(
            ResultCode.INVALID_CREDENTIALS,
            ResultCode.UNWILLING_TO_PERFORM,
            ResultCode.CONSTRAINT_VIOLATION,
            ResultCode.INAPPROPRIATE_AUTHENTICATION);

    private static final int GROUPS_SHOWN = 20;

    private final DirectoryConnections connections;
    private final UserSearch users;
    private final GroupSearch groups;
    private final GroupRoles roles;

    private Directory(DirectoryConnections connections, Settings settings) {
        this.connections = connections;
        DirectoryLayout layout = settings.choice("LDAP_LAYOUT", DirectoryLayout.OPENLDAP);
        DN base = settings.parsed("LDAP_BASE", DistinguishedNames::parse)
                .orElseThrow(() -> Settings.invalid(
                        "LDAP_BASE", "is not set. Name the entry to search under, like dc=example,dc=org."));
        if (layout == DirectoryLayout.FREEIPA
                && connections.serviceAccount().isEmpty()
                && settings.text("LDAP_USER_FILTER").isEmpty()) {
            throw Settings.invalid(
                    "LDAP_BIND_DN",
                    "is not set. FreeIPA tells no anonymous search who is locked, so no user would be found.");
        }
        users = new UserSearch(settings, layout, base);
        groups = new GroupSearch(settings, layout, base);
        roles = new GroupRoles(settings);
    }

    /** Empty when no directory is configured. A wrong setting is refused by name. */
    public static Optional<Directory> from(Settings settings) {
        return DirectoryConnections.from(settings).map(connections -> new Directory(connections, settings));
    }

    /** Throws if no server gave an answer, which says nothing about the password. */
    public DirectoryAnswer authenticate(LoginName login, Secret password, Instant now) throws DirectoryException {
        // A bind with no password is anonymous, and succeeds (RFC 4513, section 5.1.2).
        if (password.length() == 0 || !login.isWellFormed()) {
            return new DirectoryAnswer.Unknown();
        }
        return connections.call(connection -> {
            List<UserSearch.Found> found = users.find(connection, login);
            return found.size() == 1 ? bind(connection, found.get(0), password, now) : new DirectoryAnswer.Unknown();
        });
    }

    /** Takes every step but the user's own bind, on every server, since failover would hide a broken one. */
    public DirectoryReport check(LoginName login) {
        List<Finding> steps = new ArrayList<>();
        steps.add(new Finding(null, DirectoryStep.SETTINGS, true, "Complete."));
        connections.servers().forEach(server -> check(server, login, steps));
        return DirectoryReport.of(steps);
    }

    private DirectoryAnswer bind(LDAPConnection connection, UserSearch.Found user, Secret password, Instant now)
            throws DirectoryException {
        try {
            BindResult result = connection.bind(new SimpleBindRequest(
                    user.dn(), password.exposeBytes(), new DraftBeheraLDAPPasswordPolicy10RequestControl()));
            if (mustChangePassword(result) || !now.isBefore(user.passwordExpires())) {
                return new DirectoryAnswer.Wrong(
                        user.name(), "The password has expired or was reset, and must be changed.");
            }
        } catch (LDAPException e) {
            if (REFUSALS.contains(e.getResultCode())) {
                return new DirectoryAnswer.Wrong(
                        user.name(), "The directory refused the password (" + DirectoryException.describe(e) + ").");
            }
            throw new DirectoryException(DirectoryStep.USER_BIND, "The password could not be checked.", e);
        }
        connections.bindAsService(connection);
        return roles.member(user.name(), groups.groupsOf(connection, user, roles.groups()))
                .map(DirectoryAnswer.class::cast)
                .orElseGet(() -> new DirectoryAnswer.NoRole(user.name()));
    }

    /** Such a password binds, so that it can be changed. Some servers say so unasked, and OpenLDAP when asked. */
    private static boolean mustChangePassword(BindResult result) throws LDAPException {
        DraftBeheraLDAPPasswordPolicy10ResponseControl policy =
                DraftBeheraLDAPPasswordPolicy10ResponseControl.get(result);
        return result.hasResponseControl(PasswordExpiredControl.PASSWORD_EXPIRED_OID)
                || (policy != null && policy.getErrorType() != null);
    }

    private void check(DirectoryServer server, LoginName login, List<Finding> steps) {
        String url = server.toString();
        try (LDAPConnection connection = connections.open(server)) {
            steps.add(new Finding(url, DirectoryStep.CONNECT, true, "Connected."));
            steps.add(new Finding(
                    url, DirectoryStep.TLS, true, "The certificate is trusted and names " + server.host() + "."));
            connections.bindAsService(connection);
            steps.add(new Finding(
                    url,
                    DirectoryStep.SERVICE_BIND,
                    true,
                    connections.serviceAccount().orElse("Anonymous.")));
            List<UserSearch.Found> found = users.find(connection, login);
            if (found.size() != 1) {
                steps.add(new Finding(url, DirectoryStep.USER_SEARCH, false, users.explain(login, found)));
                return;
            }
            steps.add(new Finding(
                    url, DirectoryStep.USER_SEARCH, true, found.get(0).dn()));
            Set<DN> member = groups.groupsOf(connection, found.get(0), roles.groups());
            steps.add(new Finding(url, DirectoryStep.GROUPS, true, member.isEmpty() ? "None." : list(member)));
            Optional<String> role = roles.member(found.get(0).name(), member)
                    .map(user -> user.actor("", "").describeRoles());
            steps.add(new Finding(url, DirectoryStep.ROLE, role.isPresent(), role.orElseGet(this::noRole)));
        } catch (DirectoryException e) {
            steps.add(new Finding(url, e.step(), false, e.getMessage()));
        }
    }

    private String noRole() {
        return "The user is in none of " + list(roles.groups())
                + ". If that is wrong, check COUNTERSIGN_LDAP_GROUPS, _GROUP_BASE and _NESTED_GROUPS.";
    }

    private static String list(Set<DN> groups) {
        return groups.stream().limit(GROUPS_SHOWN).map(DN::toString).collect(Collectors.joining("; "))
                + (groups.size() > GROUPS_SHOWN ? " and " + (groups.size() - GROUPS_SHOWN) + " more" : "");
    }
}
