package dev.countersign.core;

import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** What a test needs beyond a JDK. Without it the test is skipped with the reason, or fails under CI=true. */
public final class Prerequisites {
    private Prerequisites() {}

    /** A file or folder of the outside test data. */
    public static Path shared(String relative) {
        Path path = Path.of(System.getProperty("countersign.shared", "../../shared"))
                .resolve(relative);
        return Files.exists(path) ? path.normalize() : missing(relative + " of the shared test data");
    }

    /** An installed program. */
    public static Path program(String name) {
        return installed(name).orElseGet(() -> missing("the program " + name));
    }

    public static Optional<Path> installed(String name) {
        return Stream.concat(Stream.of(System.getenv("PATH").split(File.pathSeparator)), Stream.of("/usr/sbin"))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
    }

    public static <T> T missing(String what) {
        String reason = "This test needs " + what;
        return "true".equals(System.getenv("CI")) ? fail(reason) : abort(reason);
    }
}
