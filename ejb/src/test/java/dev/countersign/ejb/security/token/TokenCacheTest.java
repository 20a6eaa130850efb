package dev.countersign.ejb.security.token;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.TestClock;
import dev.countersign.ejb.TestPostgres;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.operations.monitoring.Liveness;
import dev.countersign.ejb.operations.monitoring.Metrics;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.token.ApiTokenService.TokenSpec;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TokenCacheTest {
    private static final String SOURCE = "10.0.0.1";

    @Test
    void whileTheDatabaseIsDownAValidTokenReadsTheMetricsAndNothingElse(@TempDir Path home) {
        try (TestPostgres postgres = new TestPostgres();
                TestSite site = new TestSite(home, postgres.newDatabase().settings(), new TestClock())) {
            ApiTokenService tokens = site.get(ApiTokenService.class);
            TokenAuthenticator bearers = site.get(TokenAuthenticator.class);
            String valid = tokens.create(TestSite.ADMIN, new TokenSpec("valid", Role.VIEWER, "1h", null))
                    .token();
            String deleted = tokens.create(TestSite.ADMIN, new TokenSpec("deleted", Role.VIEWER, "1h", null))
                    .token();
            site.get(TokenCache.class).read();
            tokens.delete(TestSite.ADMIN, "deleted");
            assertThat(bearers.authenticateDespiteOutage(deleted, SOURCE)).isEmpty();
            site.get(TokenCache.class).read();
            assertThat(site.get(Metrics.class).scrape(TestSite.ADMIN)).contains("database_up 1", "node_health");

            postgres.kill();

            Actor scraper = bearers.authenticateDespiteOutage(valid, SOURCE).orElseThrow();
            assertThat(site.get(Metrics.class).scrape(scraper))
                    .contains("countersign_database_up 0", "countersign_live 1", "countersign_trust_revision")
                    .doesNotContain("node_health");
            assertThat(site.get(Liveness.class).obstacle()).isEmpty();
            assertThatThrownBy(() -> bearers.authenticate(valid, SOURCE)).hasMessageContaining("database");
            assertThat(bearers.authenticateDespiteOutage(deleted, SOURCE)).isEmpty();
            site.clock().advance(Duration.ofHours(1));
            assertThat(bearers.authenticateDespiteOutage(valid, SOURCE)).isEmpty();
            postgres.start();
        }
    }
}
