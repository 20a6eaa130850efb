package dev.countersign.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.core.Prerequisites;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The real WAR, started by {@code deploy/run} on loopback. Its home and output are kept under {@code target/servers}. */
public final class Server implements AutoCloseable {
    public static final Path ROOT = Path.of(System.getProperty("countersign.root", ".."))
            .toAbsolutePath()
            .normalize();

    /** These servers live briefly, so they trade peak speed for a quick start. */
    public static final String JAVA_OPTIONS = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xms512m -Xmx512m";

    private static final Duration START = Duration.ofMinutes(3);
    private static Server shared;

    private final Path folder;
    private final Map<String, String> environment = new HashMap<>();
    private List<String> command = List.of(ROOT.resolve("deploy/run").toString());
    private Process process;

    /** A server that is not started yet. */
    public Server(String name) {
        folder = ROOT.resolve("deploy/target/servers").resolve(Api.unique(name));
        set("HOME", folder.resolve("home").toString());
        set("PORT", String.valueOf(freePort()));
        set("JAVA_OPTIONS", JAVA_OPTIONS);
        variable("JAVA_HOME", System.getProperty("java.home"));
    }

    /** The server for every test that neither stops it nor needs other settings. It trusts 127.0.0.1 as a proxy, and logs in against {@link DirectorySite#slapd} if slapd is installed. */
    public static synchronized Server shared() {
        if (shared == null) {
            Server server =
                    new Server("shared").set("TRUSTED_PROXIES", "127.0.0.1").set("GATEWAY_TIMEOUT", "5s");
            if (Prerequisites.installed("slapd").isPresent()) {
                DirectorySite.configure(server);
            }
            shared = server.start();
        }
        return shared;
    }

    static synchronized Optional<Server> sharedIfStarted() {
        return Optional.ofNullable(shared);
    }

    public static int freePort() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Sets a variable, named without its prefix, for the next start. An empty value unsets it. */
    public Server set(String setting, String value) {
        return variable("COUNTERSIGN_" + setting, value);
    }

    /** As {@link #set}, for any variable. */
    public Server variable(String name, String value) {
        environment.put(name, value);
        return this;
    }

    /** Starts by this command instead of {@code deploy/run}. */
    public Server via(Object... words) {
        command = Stream.of(words).map(Object::toString).toList();
        return this;
    }

    public Server start() {
        return launch().awaitReady();
    }

    /** Starts the process without waiting for it. */
    public Server launch(Object... arguments) {
        List<String> words = new ArrayList<>(command);
        Stream.of(arguments).map(Object::toString).forEach(words::add);
        ProcessBuilder run = new ProcessBuilder(words)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("output").toFile());
        run.environment().keySet().removeIf(name -> name.startsWith("COUNTERSIGN_"));
        run.environment().putAll(environment);
        try {
            Files.createDirectories(folder);
            process = run.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
        return this;
    }

    public Server awaitReady() {
        await().atMost(START).until(() -> !process.isAlive() || output().contains("Countersign is ready."));
        assertThat(process.isAlive()).as(output()).isTrue();
        return this;
    }

    public int awaitExit() {
        await().atMost(START).until(() -> !process.isAlive());
        return process.exitValue();
    }

    /** As {@code kill -9}. */
    public void kill() {
        process.destroyForcibly();
        awaitExit();
    }

    /** As {@code kill}: the server shuts down in order. */
    public void stop() {
        process.destroy();
        awaitExit();
    }

    public boolean isRunning() {
        return process != null && process.isAlive();
    }

    public long pid() {
        return process.pid();
    }

    public Path home() {
        return Path.of(environment.get("COUNTERSIGN_HOME"));
    }

    public URI url() {
        boolean plain = environment.getOrDefault("COUNTERSIGN_TLS_KEY_FILE", "").isEmpty();
        return URI.create((plain ? "http" : "https") + "://127.0.0.1:" + environment.get("COUNTERSIGN_PORT")
                + environment.getOrDefault("COUNTERSIGN_CONTEXT_ROOT", ""));
    }

    public Api api() {
        String given = environment.getOrDefault("COUNTERSIGN_ADMIN_TOKEN", "");
        return new Api(
                url(), given.isEmpty() ? read(home().resolve("admin-token")).strip() : given);
    }

    public String adminPassword() {
        return read(home().resolve("admin-password")).strip();
    }

    /** What the latest start has printed. */
    public String output() {
        return read(folder.resolve("output"));
    }

    @Override
    public void close() {
        if (process != null) {
            kill();
        }
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
