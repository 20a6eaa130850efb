package dev.countersign.launcher;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.time.Duration;
import java.util.logging.Level;
import javax.net.ssl.HttpsURLConnection;

/** Polls the application until it is ready. Payara reports itself ready even after a failed deployment. */
record ReadinessProbe(Listener listener) {
    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final int PAUSES_BEFORE_NOTICE = 150;

    /** False if it is told to stop first. There is no deadline: a restored site, or a grid's first member, has to wait. */
    boolean await(StopSignal stop) throws StartupException, InterruptedException {
        int status = status();
        if (status != HttpURLConnection.HTTP_OK && status != HttpURLConnection.HTTP_UNAVAILABLE) {
            throw new StartupException(TerminalLogHandler.ownFailure()
                    .orElseGet(() -> "the deployment failed: "
                            + TerminalLogHandler.firstError().orElse("see the server's log.")));
        }
        TerminalLogHandler.nowRunning();
        for (long pauses = 1; status != HttpURLConnection.HTTP_OK; pauses++) {
            if (stop.await(PAUSE)) {
                return false;
            }
            if (pauses == PAUSES_BEFORE_NOTICE) {
                TerminalLogHandler.say(
                        Level.WARNING,
                        "Countersign runs, and cannot verify yet. " + url() + " says what it waits for.");
            }
            status = status();
        }
        return true;
    }

    private URI url() {
        return URI.create(listener.url() + "/api/v1/ready");
    }

    private int status() {
        try {
            HttpURLConnection ready = (HttpURLConnection) url().toURL().openConnection(Proxy.NO_PROXY);
            if (ready instanceof HttpsURLConnection https) {
                listener.tls().orElseThrow().pin(https);
            }
            ready.setConnectTimeout(5_000);
            ready.setReadTimeout(60_000);
            int status = ready.getResponseCode();
            ready.disconnect();
            return status;
        } catch (IOException e) {
            return 0;
        }
    }
}
