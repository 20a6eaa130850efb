package dev.countersign.launcher;

import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.logging.Filter;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;

/**
 * Writes Countersign's own log to the terminal, and the server's errors once it runs. Everything, stack traces of a
 * failed start included, also goes to the log file.
 */
public final class TerminalLogHandler extends Handler {
    /** Taken before Payara can redirect it. */
    private static final PrintStream OUT = System.err;

    private static final AtomicReference<String> OWN_FAILURE = new AtomicReference<>();
    private static final AtomicReference<String> FIRST_ERROR = new AtomicReference<>();
    private static volatile boolean running;

    private final Formatter lines = new LogLineFormatter();
    private final Filter budget = new ServerLogFilter();

    /** Prints a line of the launcher's own, which is a log record only in the JSON format. */
    static void say(PrintStream to, Level level, String text) {
        LogRecord record = new LogRecord(level, text);
        record.setLoggerName(Launcher.class.getName());
        to.print(LogLineFormatter.wantsJson() ? new LogLineFormatter().format(record) : text + System.lineSeparator());
    }

    static void say(Level level, String text) {
        say(OUT, level, text);
    }

    static boolean isOurs(LogRecord record) {
        return String.valueOf(record.getLoggerName()).startsWith("dev.countersign");
    }

    static boolean isRunning() {
        return running;
    }

    static void nowRunning() {
        running = true;
    }

    /** Silences Payara's shutdown output, which would hide our last line. */
    static void nowStopping() {
        running = false;
        PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream());
        System.setOut(nowhere);
        System.setErr(nowhere);
    }

    static Optional<String> ownFailure() {
        return Optional.ofNullable(OWN_FAILURE.get());
    }

    static Optional<String> firstError() {
        return Optional.ofNullable(FIRST_ERROR.get());
    }

    @Override
    public void publish(LogRecord record) {
        String message = String.valueOf(lines.formatMessage(record));
        boolean ours = isOurs(record);
        boolean error = record.getLevel().intValue() >= Level.SEVERE.intValue();
        if (ours && message.startsWith(StartupException.PREFIX)) {
            OWN_FAILURE.compareAndSet(null, message.substring(StartupException.PREFIX.length()));
        } else if (ours || (error && running && budget.isLoggable(record))) {
            OUT.print(lines.format(record));
        } else if (error && !running) {
            FIRST_ERROR.compareAndSet(null, record.getThrown() == null ? message : message + ": " + record.getThrown());
        }
    }

    @Override
    public void flush() {
        OUT.flush();
    }

    @Override
    public void close() {}
}
