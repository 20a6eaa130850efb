package dev.countersign.ejb.security.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.core.Text;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.StartedEvent;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.LocalAdmin;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.audit.AuditRow;
import dev.countersign.ejb.security.directory.Directory;
import dev.countersign.ejb.security.directory.DirectoryAnswer;
import dev.countersign.ejb.security.directory.DirectoryException;
import dev.countersign.ejb.security.directory.LoginName;
import jakarta.annotation.PostConstruct;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Clock;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Checks passwords, with throttling. A check returns the actor, returns empty for a wrong password, or throws. */
@ApplicationScoped
public class PasswordChecker {
    /** Starts the name of each user of the directory, so that none is taken for the local admin or a token. */
    static final String DIRECTORY_PREFIX = "ldap:";

    private static final Logger LOG = Logger.getLogger(PasswordChecker.class.getName());

    /** A directory that hangs must not hold the threads that verify requests. */
    private final Semaphore asking = new Semaphore(8);

    private LoginThrottle throttle;
    private volatile @Nullable Directory directory;

    @Inject
    Settings settings;

    @Inject
    LocalAdmin localAdmin;

    @Inject
    Database database;

    @Inject
    Clock clock;

    @PostConstruct
    void create() {
        throttle = new LoginThrottle(clock);
    }

    void load(@Observes StartedEvent started) {
        directory = Directory.from(settings).orElse(null);
    }

    public Optional<Directory> directory() {
        return Optional.ofNullable(directory);
    }

    /** While it is on, the bare name is the local admin's, so its password never travels to the directory. */
    public boolean namesLocalAdmin(LoginName name) {
        return localAdmin.isOn() && name.typed().equalsIgnoreCase(LocalAdmin.NAME);
    }

    public Optional<Actor> checkLocalAdmin(PasswordAttempt attempt) {
        Runnable uncount = throttle.takeForLocalAdmin(attempt.source());
        if (!localAdmin.hasPassword(new String(attempt.password().exposeBytes(), UTF_8))) {
            return failed(LocalAdmin.NAME, attempt, "The password is wrong.");
        }
        uncount.run();
        if (directory != null) {
            LOG.warning("The local admin logged in from " + attempt.source() + ", although a directory is configured.");
        }
        return Optional.of(new Actor(LocalAdmin.NAME, Role.ADMIN, attempt.source()));
    }

    public Optional<Actor> checkDirectory(PasswordAttempt attempt) {
        if (directory == null) {
            return Optional.empty();
        }
        Runnable uncount = throttle.take(attempt.name(), attempt.source());
        DirectoryAnswer answer = ask(directory, attempt).orElseThrow(() -> {
            uncount.run();
            return ProblemException.unavailable(
                    "The directory is not answering, so your password could not be checked. Try again shortly, or ask an"
                            + " administrator to run: countersign ldap check NAME");
        });
        if (answer instanceof DirectoryAnswer.Member member) {
            uncount.run();
            return Optional.of(member.actor(DIRECTORY_PREFIX, attempt.source()));
        }
        if (answer instanceof DirectoryAnswer.NoRole user) {
            failed(DIRECTORY_PREFIX + user.name(), attempt, "No group gives a role.");
            throw ProblemException.forbidden(
                    "You are in no group that may use Countersign. Ask an administrator to add you.");
        }
        if (answer instanceof DirectoryAnswer.Wrong wrong) {
            return failed(DIRECTORY_PREFIX + wrong.name(), attempt, wrong.cause());
        }
        // The name is left out, since one that nobody has may be a password in the wrong field.
        LOG.warning("A login from " + attempt.source() + " failed: no such user, or no password.");
        return Optional.empty();
    }

    private Optional<DirectoryAnswer> ask(Directory ldap, PasswordAttempt attempt) {
        if (!asking.tryAcquire()) {
            return Optional.empty();
        }
        try {
            return Optional.of(ldap.authenticate(attempt.name(), attempt.password(), clock.instant()));
        } catch (DirectoryException alreadyLogged) {
            return Optional.empty();
        } finally {
            asking.release();
        }
    }

    private Optional<Actor> failed(String user, PasswordAttempt attempt, String cause) {
        LOG.warning("A login as " + Text.quote(user) + " from " + attempt.source() + " failed. " + cause);
        Actor stranger = new Actor("anonymous", Role.VIEWER, attempt.source());
        database.write(em -> em.persist(new AuditRow(clock.instant(), stranger, "login.fail", user, cause)));
        return Optional.empty();
    }
}
