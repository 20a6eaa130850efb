package dev.countersign.launcher;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.logging.FileHandler;

/** Boots Payara Micro with nothing listening but HTTP, and nothing calling out. */
final class Payara {
    private static final String HTTP =
            "configs.config.server-config.network-config.protocols.protocol.http-listener.http.";
    private static final String LISTENER =
            "configs.config.server-config.network-config.network-listeners.network-listener.http-listener.";

    private final Path scratch;

    Payara(Path scratch) {
        this.scratch = scratch;
    }

    /** Returns when the deployment has ended, well or badly: Payara does not say which. */
    void boot(Path war, Listener listener, Path logFile) throws IOException, CannotStart {
        String[] arguments = {
            "--nohazelcast",
            "--disablephonehome",
            "--unpackdir",
            Files.createDirectory(scratch.resolve("runtime")).toString(),
            "--port",
            String.valueOf(listener.port()),
            "--rootdir",
            Files.createDirectory(scratch.resolve("domain")).toString(),
            "--logproperties",
            logging(logFile).toString(),
            "--prebootcommandfile",
            Files.write(scratch.resolve("preboot"), commands(listener)).toString(),
            "--contextroot",
            "/",
            "--deploy",
            war.toString()
        };
        try {
            // By name, since the version of Payara is chosen at run time.
            Class.forName("fish.payara.micro.PayaraMicro")
                    .getMethod("main", String[].class)
                    .invoke(null, (Object) arguments);
        } catch (ReflectiveOperationException | LinkageError e) {
            throw new CannotStart("Payara did not boot: " + Objects.requireNonNullElse(e.getCause(), e));
        }
    }

    private static List<String> commands(Listener listener) {
        return List.of(
                "set " + LISTENER + "address=" + listener.address().getHostAddress(),
                // The verifier must see the target as it was sent, and judge it itself.
                "set " + HTTP + "encoded-slash-enabled=true",
                "set " + HTTP + "allow-payload-for-undefined-http-methods=true",
                // Above the verifier's own limits, so that an oversized credential gets its reason.
                "set " + HTTP + "header-buffer-length-bytes=65536",
                "set " + HTTP + "max-connections=-1",
                "set " + HTTP + "comet-support-enabled=false",
                "set " + HTTP + "http2-enabled=false",
                "set " + HTTP + "websockets-support-enabled=false",
                "set " + HTTP + "server-header=false",
                "set configs.config.server-config.microprofile-metrics-configuration.enabled=false");
    }

    private Path logging(Path logFile) throws IOException {
        Properties log = new Properties();
        String file = FileHandler.class.getName();
        log.setProperty("handlers", Terminal.class.getName() + "," + file);
        log.setProperty(".level", "INFO");
        log.setProperty(file + ".pattern", logFile.toString().replace("%", "%%"));
        log.setProperty(file + ".formatter", LogLines.class.getName());
        log.setProperty(file + ".encoding", "UTF-8");
        log.setProperty(file + ".append", "true");
        log.setProperty(file + ".limit", "10000000");
        log.setProperty(file + ".count", "5");
        // It would quote the values of a statement that failed.
        log.setProperty("org.hibernate.engine.jdbc.spi.SqlExceptionHelper.level", "OFF");
        Path properties = scratch.resolve("logging.properties");
        try (OutputStream out = Files.newOutputStream(properties)) {
            log.store(out, null);
        }
        return properties;
    }
}
