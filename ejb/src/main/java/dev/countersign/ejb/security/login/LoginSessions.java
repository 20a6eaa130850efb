package dev.countersign.ejb.security.login;

import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.core.json.Json;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.platform.site.SiteSecrets;
import dev.countersign.ejb.platform.site.StartedEvent;
import dev.countersign.ejb.platform.site.WrappingKey;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.LocalAdmin;
import dev.countersign.ejb.security.audit.AuditRow;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Event;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Manages console logins: starts them, seals them for the browser, opens them and ends them. */
@ApplicationScoped
public class LoginSessions {
    private static final String PURPOSE = "console-login";

    /** The first release cannot open a login that is sealed for this purpose, and so cannot ignore its scopes. */
    private static final String SCOPED_PURPOSE = "console-login-scoped";

    /** Browsers drop a cookie of more than 4096 bytes. */
    private static final int MAX_SCOPED_BYTES = 2000;

    private static final String LAST_PASSWORD = "admin-password-tag";

    private volatile Duration idleTimeout = Duration.ZERO;
    private volatile Duration lifetime = Duration.ZERO;

    @Inject
    Settings settings;

    @Inject
    WrappingKey key;

    @Inject
    LogoutStore logouts;

    @Inject
    Event<Logout> loggedOut;

    @Inject
    LocalAdmin localAdmin;

    @Inject
    Site site;

    @Inject
    SiteSecrets secrets;

    @Inject
    Database database;

    @Inject
    Clock clock;

    void load(@Observes StartedEvent started) {
        idleTimeout = positive("LOGIN_IDLE_TIMEOUT", Duration.ofMinutes(30));
        lifetime = positive("LOGIN_LIFETIME", Duration.ofHours(8));
    }

    /** A changed password is a logout, which also reaches the other sites, and outlasts a return to the old password. */
    void endLoginsOfChangedPassword(@Observes @Priority(StartedEvent.LAST) StartedEvent started) {
        if (localAdmin.isOn()
                && !secrets.get(LAST_PASSWORD, localAdmin::passwordTag).equals(localAdmin.passwordTag())) {
            Logout logout = new Logout(LocalAdmin.NAME, now());
            loggedOut.fire(logout);
            database.write(em -> {
                secrets.replace(em, LAST_PASSWORD, localAdmin.passwordTag());
                logouts.record(em, logout);
                em.persist(new AuditRow(
                        logout.time(), Actor.SYSTEM, "login.end", LocalAdmin.NAME, "the password changed"));
            });
        }
    }

    public Duration idleTimeout() {
        return idleTimeout;
    }

    /** For someone whose password has been checked. */
    public Login start(Actor actor) {
        if (Json.LENIENT.bytes(actor.scopedRoles()).length > MAX_SCOPED_BYTES) {
            throw ProblemException.forbidden(
                    "Your groups give more scopes than a login can hold. Ask an administrator to map fewer groups or patterns.");
        }
        Instant now = now();
        return database.transaction(em -> {
            em.persist(new AuditRow(now, actor, "login.start", actor.name(), "as " + actor.describeRoles()));
            // The last logout may have been dated by a clock that is ahead of ours.
            Instant started = logouts.latest(em, actor.name())
                    .map(last -> later(now, last.plusMillis(1)))
                    .orElse(now);
            return new Login(
                    HexFormat.of().formatHex(Digests.random(16)),
                    actor.name(),
                    actor.role(),
                    started,
                    now,
                    actor.name().equals(LocalAdmin.NAME) ? localPassword() : null,
                    actor.scopedRoles());
        });
    }

    /** By name. A login is kept only by its browser, so these are read from the audit log. */
    List<LiveLogin> live() {
        return database.read(em -> {
            Map<String, LiveLogin> latest = new TreeMap<>();
            em
                    .createQuery(
                            "from AuditRow where action = 'login.start' and time > :since order by time",
                            AuditRow.class)
                    .setParameter("since", now().minus(lifetime))
                    .getResultList()
                    .stream()
                    .map(AuditRow::entry)
                    .forEach(entry ->
                            latest.put(entry.subject(), new LiveLogin(entry.subject(), entry.time(), entry.source())));
            return latest.values().stream()
                    .filter(login -> logouts.latest(em, login.user())
                            .map(login.started()::isAfter)
                            .orElse(true))
                    .toList();
        });
    }

    /** Whether the audit log has any login under this name, in any case. */
    boolean hasSeen(String user) {
        return database.read(em -> !em.createQuery(
                        "select id from AuditRow where action = 'login.start' and lower(subject) = lower(:user)",
                        UUID.class)
                .setParameter("user", user)
                .setMaxResults(1)
                .getResultList()
                .isEmpty());
    }

    /** Seals the login as active now. */
    public String seal(Login login) {
        return key.seal(
                login.scopedRoles().isEmpty() ? PURPOSE : SCOPED_PURPOSE,
                Json.EXPOSING_SECRETS.bytes(new Login(
                        login.id(),
                        login.user(),
                        login.role(),
                        login.started(),
                        now(),
                        login.password(),
                        login.scopedRoles())));
    }

    /** Empty unless the text is a login of ours that has not ended. */
    public Optional<Login> open(String sealed) {
        Instant now = now();
        return key.open(PURPOSE, sealed)
                .or(() -> key.open(SCOPED_PURPOSE, sealed))
                .map(bytes -> Json.LENIENT.read(bytes, Login.class))
                .filter(login -> now.isBefore(login.active().plus(idleTimeout)))
                .filter(login -> now.isBefore(login.started().plus(lifetime)))
                .filter(login -> !login.user().equals(LocalAdmin.NAME) || isCurrent(login.password()))
                .filter(login -> database.read(em -> logouts.latest(em, login.user()))
                        .map(login.started()::isAfter)
                        .orElse(true));
    }

    /** Ends this login and the user's earlier ones, on every instance. */
    public void end(Login login, String source) {
        Instant now = now();
        Logout logout = new Logout(login.user(), later(now, login.started()));
        database.write(em -> {
            logouts.record(em, logout);
            em.persist(new AuditRow(now, login.actor(source), "login.end", login.user(), ""));
        });
        loggedOut.fire(logout);
    }

    private Login.LocalPassword localPassword() {
        return new Login.LocalPassword(site.id(), localAdmin.passwordTag());
    }

    /** While instances restart one by one, those that still have the old password go on starting logins. */
    private boolean isCurrent(Login.@Nullable LocalPassword password) {
        return localAdmin.isOn()
                && password != null
                && (!password.site().equals(site.id()) || password.equals(localPassword()));
    }

    private Instant now() {
        return clock.instant().truncatedTo(ChronoUnit.MILLIS);
    }

    private static Instant later(Instant one, Instant other) {
        return one.isAfter(other) ? one : other;
    }

    private Duration positive(String setting, Duration otherwise) {
        Duration value = settings.duration(setting, otherwise);
        if (value.toSeconds() == 0) {
            throw Settings.invalid(setting, "must be at least 1s.");
        }
        return value;
    }
}
