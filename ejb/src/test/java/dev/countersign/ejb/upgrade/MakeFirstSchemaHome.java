package dev.countersign.ejb.upgrade;

import static dev.countersign.ejb.upgrade.FirstSchemaHome.NAME;
import static dev.countersign.ejb.upgrade.FirstSchemaHome.REVOKED;

import com.zaxxer.hikari.HikariDataSource;
import dev.countersign.core.TestClock;
import dev.countersign.core.json.Json;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.db.Schema;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.backup.Place;
import dev.countersign.ejb.database.Sql;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.keyring.Keyrings;
import dev.countersign.ejb.node.Allowlist;
import dev.countersign.ejb.node.NodeSpec;
import dev.countersign.ejb.node.Nodes;
import dev.countersign.ejb.policy.Policies;
import dev.countersign.ejb.policy.PolicySpec;
import dev.countersign.ejb.rotation.NewVersion;
import dev.countersign.ejb.rotation.Rotations;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Makes the stored folder again, which is allowed only while the first migration is unreleased. No build runs it but
 * {@code mvn -pl ejb -am test -Dtest=MakeFirstSchemaHome -Dsurefire.failIfNoSpecifiedTests=false}.
 */
class MakeFirstSchemaHome {
    private static final Path STORED =
            Path.of("src/test/resources/dev/countersign/ejb/upgrade", FirstSchemaHome.DATABASE);
    private static final List<String> TABLES = List.of(
            "site_state",
            "site_secret",
            "keyring",
            "secret_version",
            "node",
            "allowlist_entry",
            "revocation",
            "policy",
            "audit_entry");

    @Test
    void make(@TempDir Path folder) throws IOException {
        Map<String, String> settings =
                Map.of("MASTER_KEY", SecretEncoding.BASE64.expose(FirstSchemaHome.MASTER_KEY), "SITE_ID", "test-data");
        TestClock clock = new TestClock(Instant.parse("2025-01-01T00:00:00Z"));
        Place latest = new Place(folder.resolve("latest"), settings, clock);
        Place first = new Place(folder.resolve("first"), settings, clock);
        try (TestSite site = latest.start()) {
            fill(site);
        }
        try (HikariDataSource database = first.open()) {
            new Schema(database).migrateTo(1);
            Sql.run(database, to -> latest.sql(from -> copy(from, to)));
        }
        Files.createDirectories(STORED.getParent());
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(STORED))) {
            Files.copy(first.home().resolve("database.mv.db"), out);
        }
    }

    private static void fill(TestSite site) {
        site.get(Nodes.class)
                .put(
                        TestSite.ADMIN,
                        REVOKED,
                        as(
                                NodeSpec.class,
                                Map.of("publicKey", FirstSchemaHome.key(REVOKED).publicKey())));
        site.get(Allowlist.class).add(TestSite.ADMIN, REVOKED);
        site.get(Nodes.class).revoke(TestSite.ADMIN, REVOKED);
        site.get(Keyrings.class)
                .put(
                        TestSite.ADMIN,
                        NAME,
                        as(KeyringSpec.class, Map.of("secret", SecretEncoding.TEXT.expose(FirstSchemaHome.PRIMARY))));
        site.get(Rotations.class)
                .stage(
                        TestSite.ADMIN,
                        NAME,
                        as(NewVersion.class, Map.of("secret", SecretEncoding.TEXT.expose(FirstSchemaHome.STAGED))));
        site.get(Nodes.class)
                .put(
                        TestSite.ADMIN,
                        NAME,
                        as(
                                NodeSpec.class,
                                Map.of(
                                        "keyring",
                                        NAME,
                                        "publicKey",
                                        FirstSchemaHome.key(NAME).publicKey())));
        site.get(Allowlist.class).add(TestSite.ADMIN, NAME);
        List<String> schemes = List.of("rfc9421", "hmac-headers", "ed25519-headers");
        site.get(Policies.class)
                .put(TestSite.ADMIN, NAME, as(PolicySpec.class, Map.of("mode", "enforce", "schemes", schemes)));
    }

    private static <T> T as(Class<T> type, Map<String, ?> fields) {
        return Json.STRICT.read(Json.LENIENT.text(fields), type);
    }

    /** Only the columns that the first schema has. */
    private static boolean copy(Sql from, Sql to) throws SQLException {
        for (String table : TABLES) {
            List<String> columns = to.query(
                    "select column_name from information_schema.columns"
                            + " where table_schema = current_schema and lower(table_name) = ? order by ordinal_position",
                    row -> row.getString(1),
                    table);
            String insert = "insert into " + table + " values ("
                    + String.join(", ", Collections.nCopies(columns.size(), "?")) + ")";
            from.query("select " + String.join(", ", columns) + " from " + table, row -> {
                Object[] values = new Object[columns.size()];
                for (int i = 0; i < values.length; i++) {
                    values[i] = row.getObject(i + 1);
                }
                return to.update(insert, values);
            });
        }
        return true;
    }
}
