package dev.countersign.ejb.security.login;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.LocalAdmin;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.security.audit.AuditRow;
import dev.countersign.ejb.security.directory.DirectoryReport;
import dev.countersign.ejb.security.directory.DirectoryStep;
import dev.countersign.ejb.security.directory.LoginName;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.enterprise.event.Event;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;

/** Lets administrators test the directory and end other users' logins. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class LoginAdministration {
    private static final int NAMED = 20;

    @Inject
    LoginSessions sessions;

    @Inject
    PasswordChecker passwords;

    @Inject
    LogoutStore logouts;

    @Inject
    Event<Logout> loggedOut;

    @Inject
    Database database;

    @Inject
    Clock clock;

    /** Reports which steps of a login under this name would succeed. */
    @RequiresRole(Role.ADMIN)
    public DirectoryReport checkDirectory(Actor actor, String user) {
        LoginName name = LoginName.parse(user);
        if (!name.isWellFormed()) {
            throw ProblemException.invalid(
                    "user", "Give a name as it is typed at login: name, name@domain or DOMAIN\\name.");
        }
        database.write(em -> em.persist(new AuditRow(clock.instant(), actor, "ldap.check", name.typed(), "")));
        return passwords
                .directory()
                .map(directory -> directory.check(name))
                .orElseGet(() -> DirectoryReport.of(List.of(new DirectoryReport.Finding(
                        null,
                        DirectoryStep.SETTINGS,
                        false,
                        "No directory is configured. Set COUNTERSIGN_LDAP_URL on the server."))));
    }

    @RequiresRole(Role.VIEWER)
    public List<LiveLogin> live(Actor actor) {
        return sessions.live();
    }

    /**
     * Ends a user's logins now, as when they have left a group.
     *
     * @param force also under a name that has never logged in at this site, as for a login at another site
     */
    @RequiresRole(Role.ADMIN)
    public Logout logOut(Actor actor, String user, boolean force) {
        Logout logout = new Logout(user, clock.instant().truncatedTo(ChronoUnit.MILLIS));
        boolean named = user.equals(LocalAdmin.NAME) || user.startsWith(PasswordChecker.DIRECTORY_PREFIX);
        if (!named || !LoginName.parse(user).isWellFormed()) {
            throw ProblemException.invalid(
                    "user", "Name the user exactly as the audit log does, like ldap:ada or admin. " + liveNames());
        }
        if (!force && !user.equals(LocalAdmin.NAME) && !sessions.hasSeen(user)) {
            throw new ProblemException(
                    ProblemException.Kind.NOT_FOUND,
                    "user",
                    "Nothing was ended, since this site has no record of a login as " + Text.quote(user) + ". "
                            + liveNames() + " For a login at another site, force it.",
                    Map.of());
        }
        database.write(em -> {
            logouts.record(em, logout);
            em.persist(new AuditRow(logout.time(), actor, "login.end", user, ""));
        });
        loggedOut.fire(logout);
        return logout;
    }

    private String liveNames() {
        List<String> names = sessions.live().stream().map(LiveLogin::user).toList();
        return names.isEmpty()
                ? "Nobody is logged in here."
                : "Logged in here: " + String.join(", ", names.subList(0, Math.min(names.size(), NAMED)))
                        + (names.size() > NAMED ? ", and more." : ".");
    }
}
