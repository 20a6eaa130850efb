package dev.countersign.ejb.security.token;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.token.ApiTokenService.TokenSpec;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ApiTokenServiceTest {
    @TempDir
    static Path home;

    @AutoClose
    static TestSite site;

    @BeforeAll
    static void start() {
        site = new TestSite(home);
    }

    private static String create(String name, Role role, String expiresIn) {
        return site.get(ApiTokenService.class)
                .create(TestSite.ADMIN, new TokenSpec(name, role, expiresIn, null))
                .token();
    }

    private static Optional<Actor> bearer(String token) {
        return site.get(TokenAuthenticator.class).authenticate(token, "10.0.0.1");
    }

    @Test
    void aTokenHasItsRoleUntilItExpires() {
        String token = create("brief", Role.OPERATOR, "1h");
        assertThat(bearer(token)).contains(new Actor("token:brief", Role.OPERATOR, "10.0.0.1"));
        assertThat(bearer(TokenAuthenticator.generate())).isEmpty();
        site.clock().advance(Duration.ofHours(1));
        assertThat(bearer(token)).isEmpty();
        assertThat(site.get(ApiTokenService.class).get(TestSite.ADMIN, "brief").expired())
                .isTrue();
    }

    @Test
    void aTokenMayLastASingleSecond() {
        assertThat(bearer(create("briefest", Role.VIEWER, "1s"))).isPresent();
    }

    @Test
    void aTokenIsNotReplacedByItsNamesakeAndEndsWhenDeleted() {
        String token = create("ci", Role.VIEWER, null);
        assertThatThrownBy(() -> create("ci", Role.ADMIN, null)).hasMessageContaining("already a token");
        assertThat(bearer(token).map(Actor::role)).contains(Role.VIEWER);
        site.get(ApiTokenService.class).delete(TestSite.ADMIN, "ci");
        assertThat(bearer(token)).isEmpty();
    }

    @Test
    void theDatabaseHoldsTheHashAndNotTheToken() {
        assumeFalse(TestSite.ON_POSTGRES, "It dumps the embedded database");
        String token = create("stored", Role.VIEWER, null);
        String dump = site.get(Database.class)
                .read(em -> em.createNativeQuery("script").getResultList().toString());
        assertThat(dump).contains(ApiTokenRow.hash(token)).doesNotContain(token.substring(4));
    }

    @ParameterizedTest
    @CsvSource({
        "a/b,VIEWER,1d,name",
        "x,,1d,role",
        "x,VIEWER,0s,expiresIn",
        "x,VIEWER,999ms,expiresIn",
        "x,VIEWER,731d,expiresIn",
        "x,VIEWER,never,expiresIn"
    })
    void badInputNamesItsField(String name, Role role, String expiresIn, String field) {
        assertThatThrownBy(() -> create(name, role, expiresIn))
                .extracting("field")
                .isEqualTo(field);
    }
}
