package dev.countersign.bench.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.countersign.bench.Work;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns of {@code wrk} against a port on loopback, with requests that are signed just before each turn. */
final class Wrk implements Work {
    private static final int CONNECTIONS = 64;
    private static final Pattern TALLY = Pattern.compile("tally (\\d+) (\\d+) (\\d+) (\\d+)");

    /** What must become of every request of a turn. */
    enum Expected {
        ACCEPTED,
        REFUSED
    }

    private final Path script;
    private final Path requests;
    private final int port;
    private final Supplier<byte[]> fresh;
    private final Expected expected;
    private double supplyPerSecond = 100_000;
    private double best;

    /** {@code fresh} must give requests of one length. */
    Wrk(Path folder, int port, Supplier<byte[]> fresh, Expected expected) throws IOException {
        this.script = folder.resolve("fresh.lua");
        this.requests = folder.resolve("requests");
        this.port = port;
        this.fresh = fresh;
        this.expected = expected;
        try (InputStream lua = Objects.requireNonNull(Wrk.class.getResourceAsStream("fresh.lua"))) {
            Files.write(script, lua.readAllBytes());
        }
    }

    static byte[] get(String target, Map<String, String> headers) {
        StringBuilder request = new StringBuilder("GET ").append(target).append(" HTTP/1.1\r\nHost: localhost\r\n");
        headers.forEach(
                (name, value) -> request.append(name).append(": ").append(value).append("\r\n"));
        return request.append("\r\n").toString().getBytes(ISO_8859_1);
    }

    @Override
    public double turn(Duration length) throws IOException, InterruptedException {
        long seconds = Math.max(1, length.toSeconds());
        int requestLength = sign((long) (supplyPerSecond * seconds));
        Process wrk = new ProcessBuilder(
                        "wrk",
                        "--threads=1",
                        "--connections=" + CONNECTIONS,
                        "--duration=" + seconds,
                        "--timeout=30",
                        "--script=" + script,
                        "http://127.0.0.1:" + port,
                        requests.toString(),
                        String.valueOf(requestLength))
                .redirectErrorStream(true)
                .start();
        String output = new String(wrk.getInputStream().readAllBytes(), ISO_8859_1);
        Files.delete(requests);
        Matcher tally = TALLY.matcher(output);
        if (wrk.waitFor() != 0 || !tally.find()) {
            throw new IOException("wrk failed: " + output);
        }
        long answered = Long.parseLong(tally.group(2));
        long refused = Long.parseLong(tally.group(3));
        if (refused != (expected == Expected.REFUSED ? answered : 0) || Long.parseLong(tally.group(4)) > 0) {
            throw new IllegalStateException("A request had the wrong outcome, so the run is void: " + output);
        }
        if (answered == 0) {
            throw new IllegalStateException("No request was answered, so the run is void");
        }
        double speed = answered * 1e6 / Long.parseLong(tally.group(1));
        best = Math.max(best, speed);
        // Signing takes time too. The margin is for a server that is still warming up.
        supplyPerSecond = 2 * best + 30_000;
        return speed;
    }

    private int sign(long count) throws IOException {
        int length = fresh.get().length;
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(requests), 1 << 16)) {
            for (long i = 0; i < count; i++) {
                byte[] request = fresh.get();
                if (request.length != length) {
                    throw new IllegalStateException("The requests differ in length");
                }
                out.write(request);
            }
        }
        return length;
    }
}
