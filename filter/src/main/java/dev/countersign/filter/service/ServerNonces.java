package dev.countersign.filter.service;

import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.core.service.ServiceCalls;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.logging.Logger;

/**
 * Claims nonces at the server, so that replicas share them. Claims that arrive during one call go together in the next.
 * Each is claimed locally first: a replay then costs no call, and a change of the policy's {@code nonces} forgets nothing
 * that this replica has seen.
 */
final class ServerNonces implements ReplayStore, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(ServerNonces.class.getName());
    private static final Duration PATIENCE = Duration.ofSeconds(3);
    private static final int MAX_WAITING = 10_000;

    private record Waiting(NonceClaim claim, CompletableFuture<ClaimResult> result) {}

    private final ReplayStore local;
    private final Function<ServiceCalls.NonceBatch, ServiceCalls.NonceResults> server;
    private final BlockingQueue<Waiting> queue = new LinkedBlockingQueue<>(MAX_WAITING);
    private final Thread thread = Loops.daemon("Claiming nonces", this::run);
    private boolean failing;

    ServerNonces(ReplayStore local, Function<ServiceCalls.NonceBatch, ServiceCalls.NonceResults> server) {
        this.local = local;
        this.server = server;
        thread.start();
    }

    @Override
    public ClaimResult claim(NonceClaim claim) {
        ClaimResult here = local.claim(claim);
        if (here != ClaimResult.FIRST_SIGHT) {
            return here;
        }
        Waiting waiting = new Waiting(claim, new CompletableFuture<>());
        try {
            if (queue.offer(waiting)) {
                return waiting.result().get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | TimeoutException noAnswer) {
            queue.remove(waiting);
        }
        return ClaimResult.UNAVAILABLE;
    }

    @Override
    public boolean ready() {
        return local.ready();
    }

    @Override
    public void close() {
        thread.interrupt();
    }

    private void run() {
        try {
            while (true) {
                List<Waiting> batch = new ArrayList<>(List.of(queue.take()));
                queue.drainTo(batch, ServiceCalls.MAX_ENTRIES - 1);
                List<ClaimResult> results = ask(batch);
                for (int i = 0; i < batch.size(); i++) {
                    batch.get(i)
                            .result()
                            .complete(results.size() == batch.size() ? results.get(i) : ClaimResult.UNAVAILABLE);
                }
            }
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }

    private List<ClaimResult> ask(List<Waiting> batch) {
        try {
            List<ClaimResult> results = server.apply(new ServiceCalls.NonceBatch(
                            batch.stream().map(Waiting::claim).toList()))
                    .results();
            failing = false;
            return results;
        } catch (RuntimeException e) {
            if (!failing) {
                LOG.warning("Nonces cannot be claimed at the server, so requests get 503: " + e.getMessage());
            }
            failing = true;
            return List.of();
        }
    }
}
