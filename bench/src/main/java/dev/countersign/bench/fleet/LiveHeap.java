package dev.countersign.bench.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.e2e.Server;
import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What is left in a server's heap after a full collection, by class, as {@code jcmd} lists it. */
record LiveHeap(String histogram) {
    private static final Pattern TOTAL = Pattern.compile("Total\\s+\\d+\\s+(\\d+)");

    static LiveHeap of(Server server) throws IOException {
        String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
        Process process = new ProcessBuilder(jcmd, String.valueOf(server.pid()), "GC.class_histogram")
                .redirectErrorStream(true)
                .start();
        return new LiveHeap(new String(process.getInputStream().readAllBytes(), UTF_8));
    }

    double megabytes() {
        Matcher total = TOTAL.matcher(histogram);
        if (!total.find()) {
            throw new IllegalStateException("jcmd gave no histogram: " + histogram);
        }
        return Long.parseLong(total.group(1)) / (double) (1 << 20);
    }

    long instances(String className) {
        Matcher line = Pattern.compile("(\\d+)\\s+\\d+\\s+" + Pattern.quote(className) + "\\s")
                .matcher(histogram);
        return line.find() ? Long.parseLong(line.group(1)) : 0;
    }
}
