package dev.countersign.db;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationState;

/** The migrations, applied to one database. */
public final class Schema {
    private final Flyway flyway;

    public Schema(DataSource database) {
        flyway = Flyway.configure(Schema.class.getClassLoader())
                .dataSource(database)
                .locations("classpath:dev/countersign/db/migration")
                .failOnMissingLocations(true)
                .load();
    }

    /** The newest version in the database that this release does not know, if there is one. */
    public Optional<String> unknownVersion() {
        return Arrays.stream(flyway.info().applied())
                .filter(applied -> applied.getState() == MigrationState.FUTURE_SUCCESS
                        || applied.getState() == MigrationState.FUTURE_FAILED)
                .map(MigrationInfo::getVersion)
                .max(Comparator.naturalOrder())
                .map(Object::toString);
    }

    /** Brings the database up to date. Instances that start together take turns on Flyway's lock. */
    public void migrate() {
        flyway.migrate();
    }
}
