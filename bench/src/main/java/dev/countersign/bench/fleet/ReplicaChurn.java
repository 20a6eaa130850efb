package dev.countersign.bench.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.bench.Run;
import dev.countersign.client.Heartbeats;
import dev.countersign.client.Joiner;
import dev.countersign.client.NodeClient;
import dev.countersign.client.NodeSigner;
import dev.countersign.client.RuleJoin;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.replay.MemoryReplayStore;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.core.replay.TestJournal;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.verify.Verdict;
import dev.countersign.core.verify.Verifier;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.JoiningPlatform;
import dev.countersign.e2e.Server;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * A thousand replicas come and go while their keyring rotates twice. Each calls the server and a verifier with its own key and with
 * the keyring. One in ten dies without leaving.
 */
public final class ReplicaChurn {
    private static final String NAME = "churn";
    private static final int AT_ONCE = 20;
    private static final Duration INTERVAL = Duration.ofSeconds(1);
    private static final Duration LIFE = Duration.ofMillis(800);
    private static final Duration TOKEN_LIFETIME = Duration.ofSeconds(15);

    private final Queue<String> failures = new ConcurrentLinkedQueue<>();
    private final AtomicInteger started = new AtomicInteger();
    private final AtomicInteger calls = new AtomicInteger();
    private final MemoryReplayStore nonces =
            new MemoryReplayStore(Clock.systemUTC(), ReplayStore.DEFAULT_QUOTA, new TestJournal());
    private final Verifier verifier = new Verifier(Clock.systemUTC(), nonces);
    private final Api api;
    private final Path folder;
    private final JoiningPlatform platform;
    private final NodeClient service;
    private volatile boolean rotated;

    private ReplicaChurn(Api api, Path folder) throws GeneralSecurityException {
        this.api = api;
        this.folder = folder;
        api.admin("PUT", "keyrings/" + NAME, Map.of("quietPeriod", "2s")).ok();
        api.admin("PUT", "policies/" + NAME, Map.of("mode", "enforce", "schemes", List.of("rfc9421", "hmac-headers")))
                .ok();
        platform = JoiningPlatform.register(api, "10s", Map.of("keyring", NAME));
        String ticket = api.admin("POST", "tickets", Map.of("node", "service", "verifies", List.of(NAME)))
                .ok()
                .json()
                .get("ticket")
                .asText();
        service = new Joiner(new ServerAddress(api.url(), null), folder.resolve("service")).byTicket(ticket);
    }

    public static void measure(Run run) throws Exception {
        Server server = run.server("replicas").start();
        Path folder = run.folder("replicas");
        Gauges gauges = new Gauges(server, folder);
        ReplicaChurn churn = new ReplicaChurn(server.api(), folder);
        run.closing(churn.service.startHeartbeats(INTERVAL));
        await().until(churn.nonces::ready);
        Map<String, Double> before = gauges.rows();

        Instant start = Instant.now();
        churn.run(run, run.sized(1000, 20), run.sized(AT_ONCE, 2));
        Duration took = Duration.between(start, Instant.now());

        // The row of a platform's token stays until that token has expired, with the allowance for clocks.
        List<String> tables = List.of(Gauges.rowsOf("replica"), Gauges.rowsOf("used_platform_token"));
        Map<String, Double> after = await().atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofSeconds(3))
                .until(gauges::rows, rows -> tables.stream().allMatch(table -> Objects.equals(rows.get(table), 0.0)));
        Map<String, Long> grown = new TreeMap<>();
        after.forEach((table, rows) -> grown.put(table, Math.round(rows - before.getOrDefault(table, 0.0))));
        grown.values().removeIf(rows -> rows <= 0);
        run.note(
                "%,d replicas came and went in %d s, through two rotations: %d failures (goal: 0) among the joins, the heartbeats"
                        + " and %,d requests. No row of a replica or of its token was left. What the other tables gained: %s.",
                churn.started.get(), took.toSeconds(), churn.failures.size(), churn.calls.get(), grown);
        assertThat(churn.failures).isEmpty();
    }

    /** Replicas keep coming until there have been enough, and both rotations are done. */
    private void run(Run run, int count, int atOnce) throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(atOnce);
        run.closing(threads::shutdownNow);
        List<Future<?>> slots = new ArrayList<>();
        for (int i = 0; i < atOnce; i++) {
            slots.add(threads.submit(() -> {
                while ((started.get() < count || !rotated) && !threads.isShutdown()) {
                    live(started.getAndIncrement());
                }
            }));
        }
        for (int rotation = 1; rotation <= 2; rotation++) {
            int done = rotation;
            api.admin("POST", "keyrings/" + NAME + "/rotate").ok();
            await().atMost(Duration.ofSeconds(90))
                    .pollInterval(Duration.ofMillis(500))
                    .until(() -> {
                        JsonNode keyring =
                                api.admin("GET", "keyrings/" + NAME).ok().json();
                        return keyring.path("primaryVersion").asInt() == done + 1
                                && !keyring.path("versions")
                                        .findValuesAsText("state")
                                        .contains("retiring");
                    });
        }
        rotated = true;
        for (Future<?> slot : slots) {
            slot.get(2, TimeUnit.MINUTES);
        }
    }

    private void live(int number) {
        try {
            Path token = Files.writeString(folder.resolve("token-" + number), platform.token(TOKEN_LIFETIME));
            NodeClient replica = new Joiner(new ServerAddress(api.url(), null), folder.resolve("replica-" + number))
                    .byRule(new RuleJoin(platform.name(), token, null, platform.fingerprint()));
            try (Heartbeats heartbeats = replica.heartbeats(INTERVAL, new FailureCounter(failures))) {
                // Heartbeats that were never started do not leave, as after kill -9.
                if (number % 10 == 0) {
                    heartbeats.beat();
                } else {
                    heartbeats.start();
                }
                for (int turn = 0; turn < 4; turn++) {
                    call(replica.signer(turn % 2 == 0 ? SchemeName.RFC9421 : SchemeName.HMAC_HEADERS));
                    LockSupport.parkNanos(LIFE.toNanos() / 4);
                }
            }
        } catch (IOException | RuntimeException | AssertionError e) {
            failures.add("replica " + number + ": " + e);
        }
    }

    private void call(NodeSigner signer) {
        calls.addAndGet(2);
        URI whoami = api.at("/api/v1/whoami/" + NAME);
        Api.send(signer.sign(HttpRequest.newBuilder(whoami)
                        .timeout(Duration.ofSeconds(30))
                        .build()))
                .ok();
        assertThat(verifier.verify(
                        signer.current().signed(SignedRequest.of("GET", whoami)),
                        NAME,
                        service.state().trust()))
                .isInstanceOf(Verdict.Accepted.class);
    }
}
