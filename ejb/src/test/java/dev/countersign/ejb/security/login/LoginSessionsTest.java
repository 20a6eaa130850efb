package dev.countersign.ejb.security.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.TestClock;
import dev.countersign.core.json.Json;
import dev.countersign.core.secret.Secret;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.WrappingKey;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.LocalAdmin;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.ScopedRole;
import dev.countersign.ejb.security.token.TokenAuthenticator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoginSessionsTest {
    @TempDir
    static Path home;

    @AutoClose
    static TestSite site;

    static LoginSessions logins;

    private final Actor user = new Actor("ldap:" + UUID.randomUUID(), Role.OPERATOR, "10.0.0.1");

    @BeforeAll
    static void start() {
        site = new TestSite(home);
        logins = site.get(LoginSessions.class);
    }

    @Test
    void aSealedLoginOpensUntilOneByteOfItChanges() {
        Login login = logins.start(user);
        String sealed = logins.seal(login);
        assertThat(logins.open(sealed)).contains(login);
        byte[] bytes = Base64.getUrlDecoder().decode(sealed);
        for (int i = 0; i < bytes.length; i++) {
            byte[] altered = bytes.clone();
            altered[i] ^= 1;
            assertThat(logins.open(Base64.getUrlEncoder().encodeToString(altered)))
                    .isEmpty();
        }
        assertThat(logins.open("not base64!")).isEmpty();
        assertThat(logins.open(site.get(WrappingKey.class).seal("ticket", Json.LENIENT.bytes(login))))
                .isEmpty();
    }

    @Test
    void aScopedLoginKeepsItsScopesAndDoesNotOpenAsTheFirstReleaseOpensOne() {
        Actor scoped = new Actor(user.name(), Role.VIEWER, "", List.of(ScopedRole.parse("admin shop-*")));
        String sealed = logins.seal(logins.start(scoped));
        assertThat(logins.open(sealed).orElseThrow().actor("")).isEqualTo(scoped);
        assertThat(site.get(WrappingKey.class).open("console-login", sealed)).isEmpty();
        assertThat(site.get(WrappingKey.class).open("console-login", logins.seal(logins.start(user))))
                .isPresent();
    }

    @Test
    void anIdleLoginEnds() {
        String sealed = logins.seal(logins.start(user));
        site.clock().advance(Duration.ofMinutes(30));
        assertThat(logins.open(sealed)).isEmpty();
    }

    @Test
    void anActiveLoginEndsAfterEightHours() {
        String sealed = logins.seal(logins.start(user));
        for (int i = 1; i < 24; i++) {
            site.clock().advance(Duration.ofMinutes(20));
            sealed = logins.seal(logins.open(sealed).orElseThrow());
        }
        site.clock().advance(Duration.ofMinutes(20));
        assertThat(logins.open(sealed)).isEmpty();
    }

    @Test
    void aLogoutEndsThatUsersEarlierLoginsOnlyEvenWhenClocksDiffer() {
        Login first = logins.start(user);
        Login someoneElses = logins.start(TestSite.ADMIN);
        site.clock().advance(Duration.ofSeconds(5));
        Login second = logins.start(user);
        site.clock().advance(Duration.ofSeconds(-10));
        logins.end(second, "10.0.0.1");
        assertThat(logins.open(logins.seal(first))).isEmpty();
        assertThat(logins.open(logins.seal(second))).isEmpty();
        assertThat(logins.open(logins.seal(someoneElses))).isPresent();
        assertThat(logins.open(logins.seal(logins.start(user)))).isPresent();
    }

    @Test
    void anAdministratorEndsSomeoneElsesLogins() {
        String sealed = logins.seal(logins.start(user));
        site.get(LoginAdministration.class).logOut(TestSite.ADMIN, user.name(), false);
        assertThat(logins.open(sealed)).isEmpty();
    }

    @Test
    void aNameThatNeverLoggedInIsRefusedWithTheLiveLogins() {
        LoginAdministration administration = site.get(LoginAdministration.class);
        logins.start(new Actor("ldap:otto", Role.ADMIN, "10.0.0.9"));
        assertThat(administration.live(TestSite.ADMIN))
                .extracting(LiveLogin::user)
                .contains("ldap:otto");

        for (String name : List.of("ldap:oto", "ldap:otto@corp.example", "ldap:corp\\otto", "otto@corp.example")) {
            assertThatThrownBy(() -> administration.logOut(TestSite.ADMIN, name, false))
                    .hasMessageContainingAll("Logged in here", "ldap:otto");
        }

        administration.logOut(TestSite.ADMIN, "ldap:otto", false);
        assertThat(administration.live(TestSite.ADMIN))
                .extracting(LiveLogin::user)
                .doesNotContain("ldap:otto");
    }

    @Test
    void theCaseOfANameDoesNotSaveItsLogins() {
        String sealed = logins.seal(logins.start(new Actor("ldap:Ada.Lovelace", Role.ADMIN, "")));
        site.get(LoginAdministration.class).logOut(TestSite.ADMIN, "ldap:ada.LOVELACE", false);
        assertThat(logins.open(sealed)).isEmpty();
    }

    @Test
    void aNewWrappingKeyEndsEveryLogin() {
        String sealed = logins.seal(logins.start(user));
        site.get(Database.class).write(em -> site.get(WrappingKey.class).replace(em, Secret.random()));
        assertThat(logins.open(sealed)).isEmpty();
    }

    @Test
    void aLoginSurvivesARestartUnlessItIsTheLocalAdminsAndThatIsSwitchedOff(@TempDir Path other) throws IOException {
        List<String> sealed;
        try (TestSite before = new TestSite(other)) {
            LoginSessions started = before.get(LoginSessions.class);
            sealed = Stream.of(user, new Actor(LocalAdmin.NAME, Role.ADMIN, ""))
                    .map(started::start)
                    .map(started::seal)
                    .toList();
        }
        try (TestSite after = new TestSite(other, Map.of("LOCAL_ADMIN", "off"), new TestClock())) {
            assertThat(after.get(LoginSessions.class).open(sealed.get(0))).isPresent();
            assertThat(after.get(LoginSessions.class).open(sealed.get(1))).isEmpty();
            assertThat(after.get(LocalAdmin.class)
                            .hasPassword(Files.readString(other.resolve("admin-password"))
                                    .strip()))
                    .isFalse();
            assertThat(after.get(TokenAuthenticator.class)
                            .authenticate(
                                    Files.readString(other.resolve("admin-token"))
                                            .strip(),
                                    ""))
                    .isEmpty();
        }
    }

    @Test
    void aChangedPasswordEndsTheLocalAdminsLoginsAndNoOthers(@TempDir Path other) {
        TestClock clock = new TestClock();
        Actor admin = new Actor(LocalAdmin.NAME, Role.ADMIN, "");
        try (TestSite old = new TestSite(other, Map.of(), clock)) {
            LoginSessions atOld = old.get(LoginSessions.class);
            String before = atOld.seal(atOld.start(admin));
            String someoneElses = atOld.seal(atOld.start(user));
            try (TestSite same = new TestSite(other, Map.of(), clock)) {
                assertThat(same.get(LoginSessions.class).open(before)).isPresent();
            }

            try (TestSite changed =
                    new TestSite(other, Map.of("ADMIN_PASSWORD", "a new password of some length"), clock)) {
                LoginSessions atChanged = changed.get(LoginSessions.class);
                assertThat(atOld.open(before)).isEmpty();
                assertThat(atChanged.open(atOld.seal(atOld.start(admin)))).isEmpty();
                assertThat(atChanged.open(atChanged.seal(atChanged.start(admin))))
                        .isPresent();
                assertThat(atChanged.open(someoneElses)).isPresent();
            }
        }
    }
}
