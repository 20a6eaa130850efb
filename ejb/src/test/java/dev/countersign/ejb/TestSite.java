package dev.countersign.ejb;

import dev.countersign.core.Settings;
import dev.countersign.core.TestClock;
import dev.countersign.core.loop.Threads;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.platform.config.PlatformProducers;
import dev.countersign.ejb.platform.scheduling.JobScheduler;
import dev.countersign.ejb.platform.site.Lifecycle;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.spi.AfterBeanDiscovery;
import jakarta.enterprise.inject.spi.Extension;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jboss.weld.environment.se.Weld;
import org.jboss.weld.environment.se.WeldContainer;

/**
 * One instance's beans, wired and started without an application server, on a real database and a {@link TestClock}.
 * EJBs run as plain beans, role checks included, and the timer ticks only when told to. Share one within a test class.
 */
public final class TestSite implements AutoCloseable {
    public static final Actor ADMIN = new Actor("test-admin", Role.ADMIN, "127.0.0.1");

    /** With {@code -Dcountersign.test.postgres}, each home folder has a PostgreSQL database instead of the embedded one. */
    public static final boolean ON_POSTGRES = Boolean.getBoolean("countersign.test.postgres");

    private final TestClock clock;
    private final WeldContainer beans;

    /** The settings are named without their prefix, as in {@code DB_URL}. */
    public TestSite(Path home, Map<String, String> settings, TestClock clock) {
        this.clock = clock;
        Map<String, String> all = new HashMap<>(Map.of(Settings.variable("HOME"), home.toString()));
        if (ON_POSTGRES && !settings.containsKey("DB_URL") && !settings.containsKey("DB_JNDI")) {
            databaseOf(home).settings().forEach((name, value) -> all.put(Settings.variable(name), value));
        }
        settings.forEach((name, value) -> all.put(Settings.variable(name), value));
        Logger.getLogger("").setLevel(Level.WARNING);
        beans = new Weld(UUID.randomUUID().toString())
                .disableDiscovery()
                .skipShutdownHook()
                .beanClasses(beanClasses())
                .addExtension(new Outside(new Settings(all::get, file -> Files.readAllBytes(Path.of(file))), clock))
                .initialize();
        try {
            get(Lifecycle.class).start();
        } catch (RuntimeException e) {
            beans.close();
            throw e;
        }
    }

    public TestSite(Path home) {
        this(home, Map.of(), new TestClock());
    }

    public <T> T get(Class<T> type) {
        return beans.select(type).get();
    }

    public TestClock clock() {
        return clock;
    }

    public TrustSnapshot trust() {
        return get(TrustStore.class).snapshot();
    }

    /** Moves the clock, then runs the jobs that are due, one after another. */
    public void tick(Duration elapsed) {
        clock.advance(elapsed);
        get(TrustStore.class).refresh();
        get(JobScheduler.class).startDue(Runnable::run);
    }

    @Override
    public void close() {
        get(Lifecycle.class).stop();
        beans.close();
    }

    /** The folder names it, so that wiping the folder loses the database too. */
    private static synchronized TestPostgres.Db databaseOf(Path home) {
        Path note = home.resolve("test-database");
        try {
            if (!Files.exists(note)) {
                Files.createDirectories(home);
                TestPostgres.Db made = TestPostgres.shared().newDatabase();
                Files.write(note, List.of(String.valueOf(made.port()), made.name()));
            }
            List<String> lines = Files.readAllLines(note);
            return new TestPostgres.Db(Integer.parseInt(lines.get(0)), lines.get(1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Class<?>[] beanClasses() {
        try {
            Path root = Path.of(Lifecycle.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
            List<Class<?>> classes = new ArrayList<>();
            try (Stream<Path> files = Files.walk(root)) {
                for (Path file :
                        files.filter(path -> path.toString().endsWith(".class")).toList()) {
                    String name = root.relativize(file).toString().replace(File.separatorChar, '.');
                    classes.add(
                            Class.forName(name.replaceAll("\\.class$", ""), false, TestSite.class.getClassLoader()));
                }
            }
            return classes.stream()
                    .filter(type -> type != PlatformProducers.class)
                    .filter(type -> Stream.of(ApplicationScoped.class, Dependent.class, Stateless.class)
                            .anyMatch(type::isAnnotationPresent))
                    .toArray(Class<?>[]::new);
        } catch (IOException | URISyntaxException | ClassNotFoundException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Stands in for {@link PlatformProducers}. */
    public static class Outside implements Extension {
        private final Settings settings;
        private final Clock clock;

        Outside(Settings settings, Clock clock) {
            this.settings = settings;
            this.clock = clock;
        }

        void add(@Observes AfterBeanDiscovery discovery) {
            discovery.addBean().types(Settings.class).createWith(context -> settings);
            discovery.addBean().types(Threads.class).createWith(context -> Threads.UNMANAGED);
            discovery.addBean().types(Clock.class).createWith(context -> clock);
        }
    }
}
