package dev.countersign.bench.inprocess;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.bench.Work;
import java.io.IOException;
import java.time.Duration;

/** A peer's script in Node.js, which is told a turn's length and answers with its speed. */
record NodeWork(Process process) implements Work, AutoCloseable {
    @Override
    public double turn(Duration length) throws IOException {
        process.outputWriter(UTF_8).append(length.toMillis() + "\n").flush();
        String speed = process.inputReader(UTF_8).readLine();
        if (speed == null) {
            throw new IOException("The peer ended");
        }
        return Double.parseDouble(speed);
    }

    @Override
    public void close() {
        process.destroy();
    }
}
