package dev.countersign.bench.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.bench.Run;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Server;
import dev.countersign.e2e.TestCaller;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.ToDoubleFunction;

/** Twenty minutes of light load with one rotation after another, and a look each minute at whatever could grow. */
public final class Soak {
    private static final int SAMPLES = 20;
    private static final int NODES = 20;

    /** These get a row for each change or minute, and are meant to keep it for longer than this run. */
    private static final Set<String> LOGS = Set.of(Gauges.rowsOf("audit_entry"), Gauges.rowsOf("traffic"));

    private Soak() {}

    public static void measure(Run run) throws Exception {
        // Few, so that the run sees them pruned.
        Server server = run.server("soak").set("REJECTIONS_MAX_ROWS", "40").start();
        Api api = server.api();
        JoinedFleet fleet = run.closing(new JoinedFleet(api, run.folder("fleet"), NODES));
        fleet.startHeartbeats(Duration.ofSeconds(2));
        fleet.startCalls(20);
        addOddCallers(fleet, api);
        fleet.repeat(Duration.ofSeconds(20), () -> rotate(api));

        Gauges gauges = new Gauges(server, run.folder("soak"));
        List<Map<String, Double>> samples = new ArrayList<>();
        Instant start = Instant.now();
        Duration period = run.sized(Duration.ofMinutes(1), Duration.ofSeconds(2));
        for (int i = 1; i <= SAMPLES; i++) {
            Duration wait = Duration.between(Instant.now(), start.plus(period.multipliedBy(i)));
            Thread.sleep(Math.max(0, wait.toMillis()));
            samples.add(gauges.read(i));
            System.err.println(i + ": " + samples.get(i - 1));
        }

        run.note(
                "The soak: %d clients, %,d requests, %d rotations, %d failures.",
                NODES,
                fleet.calls(),
                fleet.primaryVersion() - 1,
                fleet.failures().size());
        run.note("%s", table(samples));
        assertThat(fleet.failures()).isEmpty();
        if (run.sized(true, false)) {
            assertThat(samples.get(0).keySet()).allMatch(name -> LOGS.contains(name) || isFlat(samples, name));
        }
    }

    /** A rotation that is still under way is no failure. */
    private static void rotate(Api api) {
        assertThat(api.admin("POST", "keyrings/" + JoinedFleet.NAME + "/rotate").status())
                .isIn(200, 202, 409);
    }

    /** One whose clock is ahead, so that it writes to the journal, and strangers who never give one name twice. */
    private static void addOddCallers(JoinedFleet fleet, Api api) {
        TestCaller early = TestCaller.register(api, SchemeName.RFC9421);
        fleet.repeat(
                Duration.ofSeconds(1),
                () -> Api.send(early.signed("POST", early.whoami(""), "{}", Duration.ofSeconds(20)))
                        .ok());
        fleet.repeat(
                Duration.ofMillis(500),
                () -> assertThat(Api.send(HttpRequest.newBuilder(api.at("/api/v1/whoami/" + JoinedFleet.NAME))
                                        .header("X-Client-Id", Api.unique("stranger")))
                                .status())
                        .isEqualTo(401));
    }

    private static String table(List<Map<String, Double>> samples) {
        StringJoiner table = new StringJoiner("\n")
                .add("| Most in minutes | 1 to 5 | 6 to 10 | 11 to 15 | 16 to 20 | Trend |")
                .add("|---|---|---|---|---|---|");
        for (String name : samples.get(0).keySet()) {
            if (samples.stream().mapToDouble(gauge(name)).distinct().count() > 1 || !name.startsWith("Rows")) {
                table.add(String.format(
                        Locale.ROOT,
                        "| %s | %,.0f | %,.0f | %,.0f | %,.0f | %s |",
                        name,
                        most(samples, name, 0),
                        most(samples, name, 1),
                        most(samples, name, 2),
                        most(samples, name, 3),
                        isFlat(samples, name) ? "flat" : LOGS.contains(name) ? "a log" : "grows"));
            }
        }
        return table.toString();
    }

    /** The first quarter fills the windows and caches, so the last is held against the second. */
    private static boolean isFlat(List<Map<String, Double>> samples, String name) {
        return most(samples, name, 3) <= most(samples, name, 1) * 1.05 + (name.endsWith("MB") ? 0 : 3);
    }

    private static double most(List<Map<String, Double>> samples, String name, int quarter) {
        return samples.subList(quarter * SAMPLES / 4, (quarter + 1) * SAMPLES / 4).stream()
                .mapToDouble(gauge(name))
                .max()
                .orElseThrow();
    }

    private static ToDoubleFunction<Map<String, Double>> gauge(String name) {
        return sample -> sample.getOrDefault(name, 0.0);
    }
}
