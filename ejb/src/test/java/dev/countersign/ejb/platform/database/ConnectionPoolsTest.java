package dev.countersign.ejb.platform.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.zaxxer.hikari.HikariDataSource;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.ejb.TestPostgres;
import dev.countersign.ejb.platform.config.HomeFolder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConnectionPoolsTest {
    private final TestPostgres.Db database = TestPostgres.shared().newDatabase();

    @TempDir
    Path home;

    @ParameterizedTest
    @CsvSource({"off, on", "local, on", "remote_write, on", "remote_apply, remote_apply"})
    void aCommitWaitsForEveryDiskWhateverTheServersDefault(String byDefault, String ours) {
        database.update("alter database " + database.name() + " set synchronous_commit = " + byDefault);

        try (HikariDataSource pool = open()) {
            List<String> shown = Sql.run(pool, sql -> sql.query("show synchronous_commit", row -> row.getString(1)));
            assertThat(shown).containsExactly(ours);
        }
    }

    @Test
    void aServerThatOnlyReadsIsNotUsed() {
        database.update("alter database " + database.name() + " set default_transaction_read_only = on");

        assertThatThrownBy(() -> open().close()).hasMessageContainingAll("does not open", "primary");
    }

    @Test
    void aStatementOnAConnectionThatThePoolHasClosedIsAnOutage() throws SQLException {
        try (HikariDataSource pool = open()) {
            Connection closed = pool.getConnection();
            closed.close();
            SQLException error = assertThrows(SQLException.class, () -> closed.prepareStatement("select 1"));

            assertThat(DatabaseProblems.translate(error))
                    .isInstanceOfSatisfying(
                            ProblemException.class,
                            e -> assertThat(e.kind()).isEqualTo(ProblemException.Kind.UNAVAILABLE));
        }
    }

    private HikariDataSource open() {
        Map<String, String> variables = new HashMap<>(Map.of(Settings.variable("HOME"), home.toString()));
        database.settings().forEach((name, value) -> variables.put(Settings.variable(name), value));
        Settings settings = new Settings(variables::get, file -> Files.readAllBytes(Path.of(file)));
        return ConnectionPools.open(settings, HomeFolder.of(settings));
    }
}
