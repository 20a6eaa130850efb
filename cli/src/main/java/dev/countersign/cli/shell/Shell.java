package dev.countersign.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.client.ServerAddress;
import dev.countersign.client.http.HttpCaller;
import dev.countersign.core.LogFormat;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.core.Text;
import dev.countersign.core.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** A command's environment, streams and common options. Results go to standard output, all else to standard error. */
public final class Shell {
    private static final int MAX_LINE = 2000;
    private static final int MAX_SMALL_FILE = 1 << 20;

    @Option(names = "--json", scope = ScopeType.INHERIT, description = "Print the result as JSON.")
    boolean json;

    @Option(
            names = "--ca",
            paramLabel = "FILE",
            scope = ScopeType.INHERIT,
            description = "Trust only the certificate authorities in this PEM file.")
    @Nullable
    Path ca;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    private final Map<String, String> environment;
    private final InputStream in;
    private final PrintStream out;
    private final PrintStream err;
    private boolean inputTaken;
    private volatile @Nullable JsonLogFormatter jsonLog;

    public Shell(Map<String, String> environment, InputStream in, OutputStream out, OutputStream err) {
        this.environment = Map.copyOf(environment);
        this.in = in;
        this.out = new PrintStream(out, true, UTF_8);
        this.err = new PrintStream(err, true, UTF_8);
    }

    /** The shell of the command line that this command belongs to. */
    public static Shell of(CommandLine.Model.CommandSpec command) {
        return (Shell)
                Objects.requireNonNull(command.root().mixins().get("shell")).userObject();
    }

    /** A variable, named without its prefix. An empty one counts as unset. */
    public Optional<String> variable(String name) {
        return Optional.ofNullable(environment.get("COUNTERSIGN_" + name))
                .map(Text::clean)
                .filter(value -> !value.isEmpty());
    }

    /** The server that the environment names, or the one on this machine. */
    public ServerAddress server() {
        return server(variable("URL")
                .orElseGet(() -> "http://127.0.0.1:" + variable("PORT").orElse("8080")));
    }

    /** An address, with the certificate authorities that the user chose. */
    public ServerAddress server(String url) {
        ServerAddress address = ServerAddress.of(url);
        return Optional.ofNullable(ca)
                .or(() -> variable("CA_FILE").map(Path::of))
                .map(address::trusting)
                .orElse(address);
    }

    /** A file's bytes, or standard input's if the name is {@code -}. */
    public byte[] read(String file, int limit) {
        try {
            byte[] bytes = file.equals("-") ? readInput(limit + 1) : readFile(file, limit + 1);
            if (bytes.length > limit) {
                throw ProblemException.invalid(
                        "file",
                        Text.quote(file) + " has more than " + limit + " bytes. Check that it is the right file.");
            }
            return bytes;
        } catch (IOException | InvalidPathException e) {
            throw ProblemException.invalid("file", "Cannot read " + Text.quote(file) + ". Check its path and mode.");
        }
    }

    /** As {@link #read}, for a secret or another short text, without what an editor adds around it. */
    public String readText(String file) {
        return Text.ofFile(read(file, MAX_SMALL_FILE));
    }

    /** Calls the address with its certificate authorities. The user asked for the reply, so its size is not limited. */
    public static HttpCaller caller(ServerAddress address) {
        return new HttpCaller(address.httpClient(), "with --ca", Integer.MAX_VALUE, "too large");
    }

    /** For a command that keeps running: if {@code COUNTERSIGN_LOG_FORMAT} is json, so is all that it prints and logs. */
    public void followLogFormat() {
        Settings settings = new Settings(environment::get);
        if (settings.choice(LogFormat.SETTING, LogFormat.TEXT) == LogFormat.JSON) {
            JsonLogFormatter formatter = new JsonLogFormatter();
            jsonLog = formatter;
            Stream.of(Logger.getLogger("").getHandlers()).forEach(handler -> handler.setFormatter(formatter));
        }
    }

    public boolean wantsJson() {
        return json;
    }

    /** Prints the value as JSON if that was asked for, and else the text. */
    public void result(Object value, String text) {
        if (json || !logged(out, Level.INFO, text)) {
            print(json ? Json.LENIENT.text(value) : text);
        }
    }

    /** The text is printed as it is, so whatever came from outside must have been {@link #defused}. */
    public void print(String text) {
        out.println(text);
    }

    /** Prints one line to standard error. */
    public void note(String line) {
        if (!logged(err, Level.INFO, line)) {
            err.println(defused(line));
        }
    }

    public void complain(String line) {
        if (!logged(err, Level.WARNING, line)) {
            note("countersign: " + line);
        }
    }

    /** The line with its control characters escaped. */
    public static String defused(String line) {
        return line.codePoints().allMatch(Text::isPrintable) ? line : Text.escape(line, MAX_LINE);
    }

    public PrintStream out() {
        return out;
    }

    public PrintStream err() {
        return err;
    }

    /** Prints the text as a line of the JSON log, if there is one. */
    private boolean logged(PrintStream to, Level level, String text) {
        JsonLogFormatter formatter = jsonLog;
        if (formatter != null) {
            LogRecord record = new LogRecord(level, text);
            record.setLoggerName("dev.countersign.cli");
            to.print(formatter.format(record));
        }
        return formatter != null;
    }

    private byte[] readInput(int limit) throws IOException {
        if (inputTaken) {
            throw ProblemException.invalid("file", "Only one option can read standard input. Give the other a file.");
        }
        inputTaken = true;
        return in.readNBytes(limit);
    }

    private static byte[] readFile(String file, int limit) throws IOException {
        try (InputStream stream = Files.newInputStream(Path.of(file))) {
            return stream.readNBytes(limit);
        }
    }
}
