package dev.countersign.ejb.database;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool;
import dev.countersign.core.ProblemException;
import dev.countersign.db.Schema;
import dev.countersign.ejb.site.Home;
import dev.countersign.ejb.site.Settings;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Objects;
import javax.sql.DataSource;

/** Opens the configured database. Every wait is bounded, so that an outage becomes a 503 and not a hang. */
public final class Pools {
    private static final Duration CONNECTION_WAIT = Duration.ofSeconds(3);

    private Pools() {}

    public static HikariDataSource open(Settings settings, Home home) {
        HikariConfig config = new HikariConfig();
        config.setPoolName("countersign");
        config.setMaximumPoolSize(settings.count("DB_POOL_SIZE", 16));
        config.setMinimumIdle(2);
        config.setConnectionTimeout(CONNECTION_WAIT.toMillis());
        config.setValidationTimeout(1000);
        settings.secret("DB_URL").ifPresentOrElse(url -> postgres(config, url, settings), () -> embedded(config, home));
        try {
            return new HikariDataSource(config);
        } catch (HikariPool.PoolInitializationException e) {
            throw cannotOpen(e);
        }
    }

    public static void requireKnownSchema(DataSource database) {
        new Schema(database).unknownVersion().ifPresent(version -> {
            throw ProblemException.conflict("The database is newer than this WAR: it has schema version " + version
                    + ". Run the release that wrote it, or a later one.");
        });
    }

    private static void embedded(HikariConfig config, Home home) {
        Path file = home.folder().resolve("database");
        if (file.toString().contains(";")) {
            throw Settings.invalid("HOME", "must not contain a semicolon.");
        }
        EmbeddedRecovery.run(home.folder().resolve("database.mv.db"));
        config.setDriverClassName("org.h2.Driver");
        // By default H2 writes a commit up to a second later, and kill -9 would lose it.
        config.setJdbcUrl(
                "jdbc:h2:file:" + file + ";WRITE_DELAY=0;DB_CLOSE_ON_EXIT=FALSE;LOCK_TIMEOUT=10000;TRACE_LEVEL_FILE=0");
        config.setUsername("countersign");
    }

    private static void postgres(HikariConfig config, String url, Settings settings) {
        if (!url.startsWith("jdbc:postgresql:")) {
            throw Settings.invalid(
                    "DB_URL",
                    "must look like jdbc:postgresql://HOST:5432/DATABASE. Unset it for the embedded database.");
        }
        config.setDriverClassName("org.postgresql.Driver");
        config.setJdbcUrl(url);
        settings.text("DB_USER").ifPresent(config::setUsername);
        settings.secret("DB_PASSWORD").ifPresent(config::setPassword);
        config.addDataSourceProperty("connectTimeout", "3");
        config.addDataSourceProperty("socketTimeout", "30");
        config.addDataSourceProperty("reWriteBatchedInserts", "true");
        // Of several hosts in the URL, the first may have come back as a standby.
        config.addDataSourceProperty("targetServerType", "primary");
        config.setTransactionIsolation("TRANSACTION_READ_COMMITTED");
        // A commit must be on the disk, and on a synchronous standby's, whatever the server's default is or becomes.
        config.setConnectionInitSql(
                "set " + Sql.IDLE_LIMIT + "; select set_config('synchronous_commit',"
                        + " case current_setting('synchronous_commit') when 'remote_apply' then 'remote_apply' else 'on' end, false)");
    }

    static ProblemException cannotOpen(Exception e) {
        Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
        String why =
                cause instanceof SQLException sql && sql.getErrorCode() == org.h2.api.ErrorCode.DATABASE_ALREADY_OPEN_1
                        ? "another process is using this home folder. Stop it, or set another COUNTERSIGN_HOME."
                        : String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
        return new ProblemException(ProblemException.Kind.UNAVAILABLE, "The database does not open: " + why);
    }
}
