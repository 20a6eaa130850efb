package dev.countersign.ejb.backup;

import com.zaxxer.hikari.HikariDataSource;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.ejb.database.Pools;
import dev.countersign.ejb.database.Sql;
import dev.countersign.ejb.site.Home;
import dev.countersign.ejb.site.KeysInUse;
import dev.countersign.ejb.site.Settings;
import dev.countersign.ejb.site.Vault;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.sql.DataSource;
import org.flywaydb.core.api.FlywayException;

/** Backup and restore without a server, from the server's own settings. The launcher runs it from the WAR's libraries. */
public final class BackupCommand {
    private static final String USAGE = "Usage: backup FILE, or restore FILE [--check | --moved | --served-until TIME]";

    private final Settings settings;
    private final Clock clock;
    private final PrintStream out;
    private final Home home;
    private final Vault vault;

    BackupCommand(Settings settings, Clock clock, PrintStream out) {
        this.settings = settings;
        this.clock = clock;
        this.out = out;
        home = Home.of(settings);
        vault = Vault.of(home);
    }

    /** Returns the exit code. */
    public static int execute(List<String> arguments) {
        Logger.getLogger("").setLevel(Level.OFF);
        try {
            Settings settings = new Settings(key -> System.getProperty(key, System.getenv(key)));
            new BackupCommand(settings, Clock.systemUTC(), System.out).run(arguments);
            return 0;
        } catch (ProblemException e) {
            System.err.println(e.getMessage());
            return 1;
        }
    }

    void run(List<String> arguments) {
        if (arguments.size() < 2 || arguments.get(1).startsWith("-")) {
            throw usage();
        }
        Path file = Path.of(arguments.get(1)).toAbsolutePath();
        List<String> options = arguments.subList(2, arguments.size());
        try {
            if (arguments.get(0).equals("restore")) {
                restore(file, options);
            } else if (arguments.get(0).equals("backup") && options.isEmpty()) {
                backUp(file);
            } else {
                throw usage();
            }
        } catch (IOException | UncheckedIOException e) {
            throw ProblemException.invalid(
                    "file",
                    "Cannot use " + file + " (" + e.getClass().getSimpleName()
                            + "). Check its path, its mode and the free space.");
        } catch (FlywayException e) {
            throw ProblemException.conflict("The tables cannot be made. Check that the database is empty and that its"
                    + " user may create tables: " + Text.escape(String.valueOf(e.getMessage()), 300));
        }
    }

    private void backUp(Path file) throws IOException {
        if (Files.exists(file)) {
            throw ProblemException.conflict(file + " exists, and a backup overwrites nothing. Choose another name.");
        }
        boolean embedded = settings.secret("DB_URL").isEmpty();
        if (embedded && Files.notExists(home.folder().resolve("database.mv.db"))) {
            throw BackupWriter.noSite();
        }
        // For its owner alone.
        Path draft = Files.createTempFile(Objects.requireNonNull(file.getParent()), ".backup-", "");
        try (HikariDataSource database = open();
                FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
            Pools.requireKnownSchema(database);
            vault.require(Sql.run(database, KeysInUse::current).orElseThrow(BackupWriter::noSite), "this database");
            // Only one process can open the embedded database.
            boolean stopped = embedded || !isServed(database);
            Manifest manifest = new BackupWriter(database, vault, clock)
                    .write(new BufferedOutputStream(Channels.newOutputStream(channel)), stopped);
            channel.force(true);
            Sql.run(database, sql -> new CommandAudit(clock).write(sql, "backup.create", manifest.site(), ""));
            Files.move(draft, file);
            out.println("Wrote " + file + ", " + describe(manifest) + ".");
            out.println("It is of no use without that key, so keep a copy of the key in another place.");
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    private void restore(Path file, List<String> options) throws IOException {
        boolean check = options.equals(List.of("--check"));
        Optional<Instant> servedUntil = check ? Optional.empty() : servedUntil(options);
        Restore restore = new Restore(file, vault);
        if (check) {
            out.println("The file is whole: " + describe(restore.manifest()) + ".");
            return;
        }
        if (servedUntil.isEmpty() && !restore.manifest().stopped()) {
            throw ProblemException.conflict("This backup was made while the site served, so it lacks the last requests."
                    + " Leave out --moved, or stop every instance and back up again.");
        }
        try (HikariDataSource database = open()) {
            report(restore.manifest(), restore.into(database, servedUntil, new CommandAudit(clock)));
        }
    }

    private Optional<Instant> servedUntil(List<String> options) {
        if (options.isEmpty()) {
            return Optional.of(clock.instant());
        }
        if (options.equals(List.of("--moved"))) {
            return Optional.empty();
        }
        if (options.size() != 2 || !options.get(0).equals("--served-until")) {
            throw usage();
        }
        try {
            Instant time = OffsetDateTime.parse(options.get(1)).toInstant();
            if (time.isAfter(clock.instant().plus(Policy.MAX_WINDOW))) {
                throw ProblemException.invalid(
                        "--served-until",
                        "That time is over an hour ahead, and nothing would verify until then. Check it.");
            }
            return Optional.of(time);
        } catch (DateTimeParseException e) {
            throw ProblemException.invalid("--served-until", "Write the time like 2030-01-31T14:05:00Z.");
        }
    }

    private void report(Manifest manifest, Restore.Outcome outcome) {
        out.println("Restored " + describe(manifest) + ".");
        outcome.rows().forEach((table, rows) -> out.printf("  %-16s %9d%n", table, rows));
        if (outcome.voidedTickets() > 0) {
            out.println("Unused tickets that are void, since they may have been used: " + outcome.voidedTickets());
        }
        out.println("So that no request is accepted twice, those dated up to these times are refused:");
        for (SchemeName scheme : SchemeName.values()) {
            out.printf(
                    "  %-16s %s%n",
                    scheme.label(),
                    Instant.ofEpochMilli(outcome.floors().dated().getOrDefault(scheme, 0L)));
        }
        out.println("Start the server. The old site must never serve again.");
    }

    private HikariDataSource open() {
        if (settings.text("DB_JNDI").isPresent()) {
            throw Settings.invalid(
                    "DB_JNDI",
                    "needs a server. Unset it for this command, and give the database as COUNTERSIGN_DB_URL.");
        }
        return Pools.open(settings, home);
    }

    private static boolean isServed(DataSource database) {
        return !Sql.run(
                        database,
                        sql -> sql.query("select 1 from instance where serves_until > current_timestamp", row -> true))
                .isEmpty();
    }

    private static String describe(Manifest manifest) {
        return "site " + manifest.site() + " as of " + manifest.created() + ", under master key "
                + String.join(" and ", manifest.masterKeys());
    }

    private static ProblemException usage() {
        return ProblemException.invalid("arguments", USAGE);
    }
}
