package dev.countersign.launcher;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Level;
import java.util.logging.Logger;

/** The server's main class. It takes the path of the WAR, and expects Payara Micro on the class path. */
public final class Launcher {
    private static final Duration DRAIN = Duration.ofSeconds(30);
    private static final Duration SWEEP_INTERVAL = Duration.ofMillis(200);

    private Launcher() {}

    public static void main(String[] arguments) throws InterruptedException {
        try {
            if (arguments.length != 1) {
                throw new StartupException("give the path of countersign.war.");
            }
            launch(Path.of(arguments[0]));
            System.exit(0);
        } catch (StartupException e) {
            fail(e);
        } catch (IOException e) {
            fail(new StartupException("the temporary folder cannot be written: " + e));
        }
    }

    private static void launch(Path war) throws StartupException, IOException, InterruptedException {
        Listener listener = Listener.fromSettings();
        listener.warning().ifPresent(warning -> TerminalLogHandler.say(Level.WARNING, warning));
        listener.requireFree();
        Connections connections = Connections.fromSettings();
        Path logs = logFolder(Environment.home());
        StopSignal stop = StopSignal.listen();
        Path scratch = TemporaryFolder.create();
        System.setProperty("java.io.tmpdir", scratch.toString());
        TerminalLogHandler.say(Level.INFO, "Starting Countersign. The server's full log is in " + logs);
        keepDroppingSlow(connections);
        Payara payara = new Payara(scratch);
        try {
            serve(payara.boot(war, listener, connections, logs.resolve("server.log")), listener, stop);
        } finally {
            TerminalLogHandler.nowStopping();
            payara.stop();
            // Again, since Payara has put the streams back.
            TerminalLogHandler.nowStopping();
            TemporaryFolder.delete(scratch);
        }
    }

    private static void serve(Front front, Listener listener, StopSignal stop)
            throws StartupException, InterruptedException {
        front.open();
        try {
            if (new ReadinessProbe(listener).await(stop)) {
                announce(listener);
                stop.await();
            }
        } finally {
            // After a failed deployment too, or callers would get 404 while Payara stops.
            int cutOff = front.drain(DRAIN);
            if (cutOff > 0) {
                TerminalLogHandler.say(Level.WARNING, "Requests cut off after " + DRAIN.toSeconds() + " s: " + cutOff);
            }
        }
    }

    private static void keepDroppingSlow(Connections connections) {
        Thread thread = new Thread(
                () -> {
                    while (true) {
                        LockSupport.parkNanos(SWEEP_INTERVAL.toNanos());
                        try {
                            connections.dropSlow();
                        } catch (RuntimeException | Error e) {
                            Logger.getLogger(Launcher.class.getName())
                                    .log(Level.SEVERE, "Dropping slow connections failed", e);
                        }
                    }
                },
                "Slow connections");
        thread.setDaemon(true);
        thread.start();
    }

    private static void announce(Listener listener) {
        boolean given = Environment.setting("ADMIN_PASSWORD")
                .or(() -> Environment.setting("ADMIN_PASSWORD_FILE"))
                .isPresent();
        TerminalLogHandler.say(System.out, Level.INFO, "Countersign is ready.");
        TerminalLogHandler.say(System.out, Level.INFO, "  Console:  " + listener.url() + "/console/");
        TerminalLogHandler.say(
                System.out,
                Level.INFO,
                "  Log in as admin, with the password "
                        + (given ? "that you set" : "in " + Environment.home().resolve("admin-password")));
    }

    private static Path logFolder(Path home) throws StartupException {
        try {
            return Environment.privateFolder(home.resolve("logs"));
        } catch (IOException e) {
            throw new StartupException("COUNTERSIGN_HOME is " + home
                    + ", which cannot be written. Choose another folder, or change its owner.");
        }
    }

    private static void fail(StartupException reason) {
        TerminalLogHandler.say(Level.SEVERE, String.valueOf(reason.getMessage()));
        System.exit(1);
    }
}
