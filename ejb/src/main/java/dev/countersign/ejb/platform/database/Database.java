package dev.countersign.ejb.platform.database;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.zaxxer.hikari.HikariDataSource;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.db.Schema;
import dev.countersign.ejb.platform.config.HomeFolder;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import jakarta.persistence.OptimisticLockException;
import jakarta.persistence.PersistenceException;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.boot.model.naming.CamelCaseToUnderscoresNamingStrategy;
import org.hibernate.cfg.AvailableSettings;
import org.hibernate.cfg.Configuration;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.EventType;
import org.hibernate.type.format.FormatMapper;
import org.hibernate.type.format.jackson.JacksonJsonFormatMapper;
import org.jspecify.annotations.Nullable;

/**
 * Runs work in transactions. The application opens the database itself, so that one WAR is configured alike on every
 * server, migrates before Hibernate starts, and knows the moment at which a change has been committed.
 */
@ApplicationScoped
public class Database {
    @SuppressWarnings("ThreadLocalUsage") // An instance field is enough, since this bean is a singleton.
    private final ThreadLocal<@Nullable Consumer<EntityManager>> writeCheck = new ThreadLocal<>();

    private volatile @Nullable HikariDataSource ownPool;
    private volatile @Nullable DataSource pool;
    private volatile @Nullable SessionFactory sessions;

    @Inject
    Settings settings;

    @Inject
    HomeFolder home;

    @Inject
    Instance<AreaEntities> entities;

    /** Opens the connections and changes nothing, so that a start can still be refused without a trace. */
    public void connect() {
        Optional<String> name = settings.text(ServerDataSource.SETTING);
        if (name.isEmpty()) {
            ownPool = ConnectionPools.open(settings, home);
            pool = ownPool;
        } else if (settings.secret("DB_URL").isEmpty()) {
            pool = ServerDataSource.find(name.get());
        } else {
            throw Settings.invalid(ServerDataSource.SETTING, "is set, and so is COUNTERSIGN_DB_URL. Keep one.");
        }
        ConnectionPools.requireKnownSchema(dataSource());
    }

    public void migrate() {
        // Only one process can open the embedded database.
        if (!isEmbedded()) {
            MigrationGuard.awaitOlderInstances(dataSource());
        }
        new Schema(dataSource()).migrate();
        sessions = hibernate(dataSource());
    }

    public void close() {
        Optional.ofNullable(sessions).ifPresent(SessionFactory::close);
        Optional.ofNullable(ownPool).ifPresent(HikariDataSource::close);
    }

    public boolean isEmbedded() {
        return settings.secret("DB_URL").isEmpty()
                && settings.text(ServerDataSource.SETTING).isEmpty();
    }

    /** For the few statements that JPA cannot express. */
    public DataSource dataSource() {
        return Objects.requireNonNull(pool, "The database is not open");
    }

    /** Runs {@code work} in a new transaction, which an exception rolls back. An outage is an unavailable problem. */
    public <T> T transaction(Function<EntityManager, T> work) {
        Consumer<EntityManager> check = writeCheck.get();
        return inTransaction(em -> {
            if (ownPool == null) {
                // The server's connections lack the limit that ours are opened with.
                em.unwrap(Session.class).doWork(connection -> new Sql(connection).limitIdleTime());
            }
            T result = work.apply(em);
            if (check != null) {
                check.accept(em);
            }
            return result;
        });
    }

    /** While {@code work} runs, each transaction of this thread other than a {@link #read} ends with {@code check}. */
    public void checkingEachWrite(Consumer<EntityManager> check, Runnable work) {
        writeCheck.set(check);
        try {
            work.run();
        } finally {
            writeCheck.remove();
        }
    }

    /** As {@link #transaction}, for work without a result. */
    public void write(Consumer<EntityManager> work) {
        transaction(em -> {
            work.accept(em);
            return true;
        });
    }

    /** As {@link #transaction}, for queries: changes to the entities are not saved. */
    public <T> T read(Function<EntityManager, T> query) {
        return inTransaction(em -> {
            em.unwrap(Session.class).setDefaultReadOnly(true);
            return query.apply(em);
        });
    }

    /** From now on, tells {@code observer} of each new row of this type, once it is committed. It must not throw. */
    public <T> void afterCommittedInsert(Class<T> type, Consumer<T> observer) {
        Objects.requireNonNull(sessions, "The database is not open")
                .unwrap(SessionFactoryImplementor.class)
                .getEventEngine()
                .getListenerRegistry()
                .appendListeners(EventType.POST_COMMIT_INSERT, new CommittedInserts<>(type, observer));
    }

    /** Finds a row, inserting it if there is none. When another instance inserts it first, theirs is returned. */
    public <T> T findOrInsert(Function<EntityManager, Optional<T>> find, Supplier<T> make) {
        return read(find).orElseGet(() -> {
            try {
                T row = make.get();
                write(em -> em.persist(row));
                return row;
            } catch (ProblemException e) {
                return read(find).orElseThrow(() -> e);
            }
        });
    }

    private <T> T inTransaction(Function<EntityManager, T> work) {
        try {
            return Objects.requireNonNull(sessions, "The database is not open").fromTransaction(work::apply);
        } catch (PersistenceException | UndeclaredThrowableException e) {
            // Payara's pool throws the second when a broken connection is closed.
            throw e instanceof OptimisticLockException || e.getCause() instanceof OptimisticLockException
                    ? DatabaseProblems.lostRace()
                    : DatabaseProblems.translate(e);
        }
    }

    private SessionFactory hibernate(DataSource database) {
        Configuration hibernate = new Configuration()
                .setPhysicalNamingStrategy(new CamelCaseToUnderscoresNamingStrategy())
                .setProperty(AvailableSettings.JAKARTA_HBM2DDL_DATABASE_ACTION, "none")
                .setProperty(AvailableSettings.JAKARTA_VALIDATION_MODE, "none")
                .setProperty(
                        AvailableSettings.JTA_PLATFORM,
                        "org.hibernate.engine.transaction.jta.platform.internal.NoJtaPlatform")
                .setProperty(AvailableSettings.XML_MAPPING_ENABLED, false)
                .setProperty(AvailableSettings.STATEMENT_BATCH_SIZE, 100)
                .setProperty(AvailableSettings.ORDER_INSERTS, true)
                .setProperty(AvailableSettings.ORDER_UPDATES, true)
                .setProperty(AvailableSettings.IN_CLAUSE_PARAMETER_PADDING, true);
        hibernate.getProperties().put(AvailableSettings.JAKARTA_NON_JTA_DATASOURCE, database);
        // No entity needs these. Left unset, Hibernate loads the server's Jackson modules into our Jackson, and fails.
        FormatMapper unused = new JacksonJsonFormatMapper(new ObjectMapper());
        hibernate.getProperties().put(AvailableSettings.JSON_FORMAT_MAPPER, unused);
        hibernate.getProperties().put(AvailableSettings.XML_FORMAT_MAPPER, unused);
        entities.forEach(area -> area.classes().forEach(hibernate::addAnnotatedClass));
        return hibernate.buildSessionFactory();
    }
}
