package dev.countersign.ejb.upgrade;

import static dev.countersign.ejb.upgrade.FirstSchemaHome.NAME;
import static dev.countersign.ejb.upgrade.FirstSchemaHome.PRIMARY;
import static dev.countersign.ejb.upgrade.FirstSchemaHome.REVOKED;
import static dev.countersign.ejb.upgrade.FirstSchemaHome.STAGED;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.countersign.core.TestClock;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.scheme.Reason;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.verify.CallerFixture;
import dev.countersign.core.verify.Verdict;
import dev.countersign.db.Schema;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.audit.AuditLog;
import dev.countersign.ejb.backup.Place;
import dev.countersign.ejb.database.PageRequest;
import dev.countersign.ejb.node.Nodes;
import dev.countersign.ejb.verify.Verification;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UpgradeTest {
    @Test
    void aHomeOfTheFirstSchemaIsMigratedAndVerifiesWithItsSecrets(@TempDir Path home) throws IOException {
        Place stored = new Place(FirstSchemaHome.copyTo(home), Map.of(), new TestClock(Instant.now()));
        try (HikariDataSource database = stored.open()) {
            assertThat(new Schema(database).version()).isEqualTo(1);
        }

        try (TestSite site = stored.start()) {
            site.tick(Duration.ofSeconds(10));
            assertThat(verify(site, SchemeName.HMAC_HEADERS, NAME, PRIMARY)).isInstanceOf(Verdict.Accepted.class);
            assertThat(verify(site, SchemeName.HMAC_HEADERS, NAME, STAGED)).isInstanceOf(Verdict.Accepted.class);
            assertThat(verify(site, SchemeName.ED25519_HEADERS, NAME, PRIMARY)).isInstanceOf(Verdict.Accepted.class);
            assertThat(CallerFixture.reason(verify(site, SchemeName.HMAC_HEADERS, NAME, Secret.random())))
                    .isEqualTo(Reason.BAD_SIGNATURE);
            assertThat(CallerFixture.reason(verify(site, SchemeName.ED25519_HEADERS, REVOKED, PRIMARY)))
                    .isEqualTo(Reason.REVOKED);
            assertThat(site.get(AuditLog.class)
                            .list(TestSite.ADMIN, PageRequest.FIRST)
                            .items())
                    .anyMatch(entry -> entry.action().equals("node.revoke"));

            // Its rows can be changed too.
            site.get(Nodes.class).revoke(TestSite.ADMIN, NAME);
            assertThat(CallerFixture.reason(verify(site, SchemeName.ED25519_HEADERS, NAME, PRIMARY)))
                    .isEqualTo(Reason.REVOKED);
        }
    }

    private static Verdict verify(TestSite site, SchemeName scheme, String node, Secret secret) {
        RequestSigner signer =
                RequestSigner.of(scheme, FirstSchemaHome.keys(node, secret)).withClock(site.clock());
        return site.get(Verification.class)
                .verifier()
                .verify(signer.signed(CallerFixture.request()), NAME, site.trust());
    }
}
