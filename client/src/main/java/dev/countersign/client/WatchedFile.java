package dev.countersign.client;

import dev.countersign.core.ProblemException;
import dev.countersign.core.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A file's parsed content, read again when any process has replaced the file. */
final class WatchedFile<T> {
    private record Reading<T>(List<Object> version, Optional<T> value) {}

    private final Path file;
    private final Function<byte[], Optional<T>> parser;
    private volatile @Nullable Reading<T> last;

    WatchedFile(Path file, Function<byte[], Optional<T>> parser) {
        this.file = file;
        this.parser = parser;
    }

    Optional<T> get() {
        try {
            BasicFileAttributes about = Files.readAttributes(file, BasicFileAttributes.class);
            List<Object> version =
                    List.of(Objects.requireNonNullElse(about.fileKey(), ""), about.lastModifiedTime(), about.size());
            Reading<T> reading = last;
            if (reading == null || !reading.version().equals(version)) {
                reading = new Reading<>(version, parser.apply(Files.readAllBytes(file)));
                last = reading;
            }
            return reading.value();
        } catch (NoSuchFileException e) {
            return Optional.empty();
        } catch (IOException e) {
            throw ProblemException.invalid(
                    "dir", "Cannot read " + file + " (" + PrivateFiles.reason(e) + "). Run as the user that joined.");
        }
    }

    void write(Object content) {
        PrivateFiles.write(file, Json.EXPOSING_SECRETS.bytes(content));
        last = null;
    }

    void writeUnsynced(Object content) {
        PrivateFiles.writeUnsynced(file, Json.LENIENT.bytes(content));
        last = null;
    }
}
