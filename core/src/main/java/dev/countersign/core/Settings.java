package dev.countersign.core;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the configuration. A setting's name is its variable without the prefix: {@code DB_URL} is the variable {@code
 * COUNTERSIGN_DB_URL} and the property {@code countersign.db.url}. An empty value counts as unset.
 */
public final class Settings {
    /** Reads the file that a {@code _FILE} variable names. The caller supplies it, since this module does no I/O. */
    @FunctionalInterface
    public interface FileContent {
        byte[] read(String path) throws IOException;
    }

    private final Function<String, @Nullable String> source;
    private final FileContent files;

    public Settings(Function<String, @Nullable String> source, FileContent files) {
        this.source = source;
        this.files = files;
    }

    /** For a source without {@code _FILE} variables. */
    public Settings(Function<String, @Nullable String> source) {
        this(source, path -> {
            throw new IOException("These settings read no file.");
        });
    }

    public static String variable(String name) {
        return "COUNTERSIGN_" + name;
    }

    public Optional<String> text(String name) {
        String variable = variable(name);
        return Stream.of(variable.toLowerCase(Locale.ROOT).replace('_', '.'), variable)
                .flatMap(key -> Stream.ofNullable(source.apply(key)))
                .map(Text::clean)
                .filter(value -> !value.isEmpty())
                .findFirst();
    }

    /** Reads the setting, or the file that its {@code _FILE} variable names. */
    public Optional<String> secret(String name) {
        Optional<String> value = secretUnlessEmpty(name);
        if (value.isEmpty() && text(name + "_FILE").isPresent()) {
            throw invalid(name + "_FILE", "names an empty file.");
        }
        return value;
    }

    /** As {@link #secret}, but an empty file counts as unset. */
    public Optional<String> secretUnlessEmpty(String name) {
        Optional<String> direct = text(name);
        Optional<String> file = text(name + "_FILE");
        if (direct.isPresent() && file.isPresent()) {
            throw invalid(name, "is set, and so is " + variable(name + "_FILE") + ". Keep one.");
        }
        return file.map(path -> read(name + "_FILE", path)).or(() -> direct).filter(value -> !value.isEmpty());
    }

    /** Reads the setting with a parser, whose error is reported under the setting's name. */
    public <T> Optional<T> parsed(String name, Function<String, T> parser) {
        return text(name).map(value -> blaming(name, () -> parser.apply(value)));
    }

    /** A comma-separated list. */
    public <T> List<T> each(String name, Function<String, T> parser) {
        return parsed(
                        name,
                        list -> Stream.of(list.split(",", -1))
                                .map(String::strip)
                                .map(parser)
                                .toList())
                .orElse(List.of());
    }

    /** Runs {@code reading}, and reports its error under the setting's name. */
    public static <T> T blaming(String name, Supplier<T> reading) {
        try {
            return reading.get();
        } catch (ProblemException | IllegalArgumentException e) {
            throw invalid(name, "is wrong: " + e.getMessage());
        }
    }

    public boolean flag(String name, boolean otherwise) {
        return text(name)
                .map(value -> switch (value.toLowerCase(Locale.ROOT)) {
                    case "true", "yes", "on", "1" -> true;
                    case "false", "no", "off", "0" -> false;
                    default -> throw invalid(name, "must be true or false.");
                })
                .orElse(otherwise);
    }

    /** A whole number above zero. */
    public int count(String name, int otherwise) {
        Optional<String> value = text(name);
        if (value.isPresent() && !value.get().matches("[1-9]\\d{0,8}")) {
            throw invalid(name, "must be a whole number from 1 to 999999999.");
        }
        return value.map(Integer::parseInt).orElse(otherwise);
    }

    /** A number of bytes, or a size such as {@code 64MiB}. */
    public int size(String name, int otherwise) {
        long size = parsed(name, value -> Sizes.parse(name, value)).orElse((long) otherwise);
        if (size < 1 || size > 1 << 30) {
            throw invalid(name, "must be a size from 1 byte to 1GiB.");
        }
        return (int) size;
    }

    public Duration duration(String name, Duration otherwise) {
        return parsed(name, value -> Durations.parse(name, value)).orElse(otherwise);
    }

    public <E extends Enum<E> & Labelled> E choice(String name, E otherwise) {
        return parsed(name, value -> Labelled.parse(otherwise.getDeclaringClass(), "choice", value))
                .orElse(otherwise);
    }

    /** An error that begins with the variable's name. */
    public static ProblemException invalid(String name, String complaint) {
        return ProblemException.invalid(variable(name), variable(name) + " " + complaint);
    }

    private String read(String name, String path) {
        try {
            return Text.ofFile(files.read(path));
        } catch (IOException | IllegalArgumentException e) {
            // The path is left out: a secret pasted here by mistake would land in the log.
            throw invalid(name, "names a file that cannot be read. Check its path and permissions.");
        }
    }
}
