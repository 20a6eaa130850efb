package dev.countersign.launcher;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;

/** Takes the path of the WAR, and expects Payara Micro on the class path. */
public final class Launcher {
    private static final Duration READY_WITHIN = Duration.ofMinutes(2);

    private Launcher() {}

    public static void main(String[] arguments) throws InterruptedException {
        try {
            if (arguments.length != 1) {
                throw new CannotStart("give the path of countersign.war.");
            }
            launch(Path.of(arguments[0]));
        } catch (CannotStart e) {
            fail(e);
        } catch (IOException e) {
            fail(new CannotStart("the temporary folder cannot be written: " + e));
        }
    }

    private static void launch(Path war) throws CannotStart, IOException, InterruptedException {
        Listener listener = Listener.fromSettings();
        listener.requireFree();
        Path home = Environment.home();
        Path logs = logFolder(home);
        Path scratch = Scratch.create();
        System.setProperty("java.io.tmpdir", scratch.toString());
        Terminal.OUT.println("Starting Countersign. The server's full log is in " + logs);
        new Payara(scratch).boot(war, listener, logs.resolve("server.log"));
        awaitReady(listener);
        Terminal.nowRunning();
        boolean given = Environment.setting("ADMIN_PASSWORD")
                .or(() -> Environment.setting("ADMIN_PASSWORD_FILE"))
                .isPresent();
        System.out.println("Countersign is ready.");
        System.out.println("  Console:  " + listener.url() + "/console/");
        System.out.println("  Log in as admin, with the password "
                + (given ? "that you set" : "in " + home.resolve("admin-password")));
    }

    private static Path logFolder(Path home) throws CannotStart {
        try {
            return Environment.privateFolder(home.resolve("logs"));
        } catch (IOException e) {
            throw new CannotStart("COUNTERSIGN_HOME is " + home
                    + ", which cannot be written. Choose another folder, or change its owner.");
        }
    }

    /** Payara reports itself ready after a failed deployment too, so ask the application. */
    private static void awaitReady(Listener listener) throws CannotStart, InterruptedException {
        long deadline = System.nanoTime() + READY_WITHIN.toNanos();
        int status = readiness(listener);
        while (status == HttpURLConnection.HTTP_UNAVAILABLE && System.nanoTime() < deadline) {
            Thread.sleep(100);
            status = readiness(listener);
        }
        if (status == HttpURLConnection.HTTP_UNAVAILABLE) {
            throw new CannotStart("it was deployed, but is not ready to verify. Its log says what it waits for.");
        }
        if (status != HttpURLConnection.HTTP_OK) {
            throw new CannotStart(Terminal.ownFailure()
                    .orElseGet(() ->
                            "the deployment failed: " + Terminal.firstError().orElse("see the server's log.")));
        }
    }

    private static int readiness(Listener listener) {
        try {
            HttpURLConnection ready = (HttpURLConnection)
                    URI.create(listener.url() + "/api/v1/ready").toURL().openConnection(Proxy.NO_PROXY);
            ready.setConnectTimeout(5_000);
            ready.setReadTimeout(60_000);
            int status = ready.getResponseCode();
            ready.disconnect();
            return status;
        } catch (IOException e) {
            return 0;
        }
    }

    private static void fail(CannotStart reason) {
        Terminal.OUT.println(reason.getMessage());
        System.exit(1);
    }
}
