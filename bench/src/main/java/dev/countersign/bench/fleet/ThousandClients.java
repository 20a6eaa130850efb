package dev.countersign.bench.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.bench.Run;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Server;
import java.time.Duration;
import java.time.Instant;

/** A thousand clients send heartbeats and requests through one rotation, to a server with a heap of 512 MB. */
public final class ThousandClients {
    private static final Duration INTERVAL = Duration.ofSeconds(10);
    private static final String KEYRING = "keyrings/" + JoinedFleet.NAME;

    private ThousandClients() {}

    public static void measure(Run run) throws Exception {
        Server server = run.sharedServer();
        Api api = server.api();
        int size = run.sized(1000, 20);
        JoinedFleet fleet = run.closing(new JoinedFleet(api, run.folder("fleet"), size));
        fleet.startHeartbeats(INTERVAL);
        fleet.startCalls(100);
        Thread.sleep(INTERVAL.toMillis());

        Instant start = Instant.now();
        Duration cpuBefore = cpu(server);
        api.admin("POST", KEYRING + "/rotate").ok();
        await().atMost(Duration.ofMinutes(3))
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> api.admin("GET", KEYRING)
                        .ok()
                        .json()
                        .get("versions")
                        .findValuesAsText("state")
                        .contains("retired"));
        Duration took = Duration.between(start, Instant.now());
        Duration cpu = cpu(server).minus(cpuBefore);

        assertThat(fleet.primaryVersion()).isEqualTo(2);
        run.note(
                "%,d clients with a heartbeat every 10 s, through a rotation: %d failures (goal: 0) among the heartbeats"
                        + " and %,d requests. The rotation took %d s, with a quiet period of 5 s, and %.0f%% of one core."
                        + " The server then held %.0f MB of its 512 MB heap.",
                size,
                fleet.failures().size(),
                fleet.calls(),
                took.toSeconds(),
                100.0 * cpu.toMillis() / took.toMillis(),
                LiveHeap.of(server).megabytes());
        assertThat(fleet.failures()).isEmpty();
    }

    private static Duration cpu(Server server) {
        return ProcessHandle.of(server.pid())
                .flatMap(process -> process.info().totalCpuDuration())
                .orElseThrow();
    }
}
