package dev.countersign.bench.http;

import dev.countersign.bench.Work;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;

/** Loads a server until its JVM has stopped compiling. No fixed time would do: it takes minutes on two slow cores. */
final class WarmUp {
    private static final Duration TURN = Duration.ofSeconds(3);

    /** The compiler is done when it works for less than a twentieth of a turn. */
    private static final Duration IDLE = TURN.dividedBy(20);

    private WarmUp() {}

    static void untilCompiled(long pid, Work load, Duration limit) throws Exception {
        long deadline = System.nanoTime() + limit.toNanos();
        long before;
        long after = compilerNanos(pid);
        do {
            before = after;
            load.turn(TURN);
            after = compilerNanos(pid);
        } while (after - before > IDLE.toNanos() && System.nanoTime() - deadline < 0);
    }

    private static long compilerNanos(long pid) throws IOException {
        long nanos = 0;
        try (Stream<Path> threads = Files.list(Path.of("/proc", String.valueOf(pid), "task"))) {
            for (Path thread : threads.toList()) {
                nanos += compilerNanos(thread);
            }
        }
        return nanos;
    }

    private static long compilerNanos(Path thread) throws IOException {
        try {
            return Files.readString(thread.resolve("comm")).contains("Compiler")
                    ? Long.parseLong(
                            Files.readString(thread.resolve("schedstat")).split(" ", 2)[0])
                    : 0;
        } catch (NoSuchFileException ended) {
            return 0;
        }
    }
}
