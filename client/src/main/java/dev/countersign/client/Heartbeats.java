package dev.countersign.client;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Product;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.heartbeat.KeyringReport;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.loop.Loop;
import dev.countersign.core.loop.Task;
import dev.countersign.core.loop.Threads;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Sends one process's heartbeats. Each fetches changes, passes them to the listener, and only then confirms them. They
 * also renew the workload token of a replica.
 */
public final class Heartbeats implements AutoCloseable {
    private final NodeClient node;
    private final Duration interval;
    private final HeartbeatListener listener;
    private final Clock clock;
    private final ReplicaRenewal renewal;
    private final UUID process = UUID.randomUUID();
    private volatile Duration pause = Duration.ZERO;
    private final Loop loop = new Loop(() -> pause, new Task("Heartbeats", this::beatAndPace));
    private int failures;

    private long sequence;
    private @Nullable NodeState inUse;
    /** After a failure the listener may be half done, so it runs again even if the change is undone. */
    private boolean useFailed;

    private @Nullable String trouble;
    private @Nullable RekeySchedule rekeys;

    Heartbeats(NodeClient node, Duration interval, HeartbeatListener listener, Clock clock) {
        this.node = node;
        this.interval = interval;
        this.listener = listener;
        this.clock = clock;
        this.renewal = new ReplicaRenewal(node, listener, clock);
    }

    /** Also replaces the node's keys whenever they have reached this age, without a failed request. */
    public synchronized Heartbeats rekeyEvery(Duration age) {
        rekeys = new RekeySchedule(node, age, listener::notice, clock);
        return this;
    }

    /** Sends heartbeats on a daemon thread. */
    public Heartbeats start() {
        renewal.start();
        loop.start(Threads.UNMANAGED);
        return this;
    }

    /** Sends heartbeats on this thread, until it is interrupted or they are closed. */
    public void run() {
        renewal.start();
        loop.run();
    }

    /** Whether the heartbeats have ended or hung without being closed. A server that does not answer is no stall. */
    public boolean isStalled() {
        return loop.isStalled();
    }

    /** Sends one heartbeat now, and a second to confirm a change that it brought. Throws if anything fails. */
    public synchronized NodeState beat() {
        if (sequence == 0 && node.state().standing() == Standing.ADMITTED) {
            // A service must get its secrets from the folder even while the server is down.
            use(node.state()).ifPresent(this::tell);
        }
        NodeState state = renewal.around(() -> node.exchange(report()));
        if (!isInUse(state)) {
            use(state).ifPresent(problem -> {
                throw problem;
            });
            state = node.exchange(report());
        }
        boolean switched = rekeys != null && state.standing() == Standing.ADMITTED && rekeys.step();
        return switched ? node.exchange(report()) : state;
    }

    /**
     * Stops, and waits a while for a heartbeat that is under way. A replica whose heartbeats were started then leaves,
     * unless another process runs on its folder.
     */
    @Override
    public void close() {
        loop.close();
        loop.awaitEnd(System.nanoTime() + SiteConnection.TIMEOUT.toNanos());
        renewal.stop();
    }

    private synchronized void beatAndPace() {
        failures++;
        try {
            if (beatAndTell()) {
                failures = 0;
            }
        } finally {
            Duration usual = Backoff.pause(
                    interval, failures, ThreadLocalRandom.current().nextDouble());
            // Set first, since the next line throws if the folder cannot be read.
            pause = usual;
            pause = renewal.limit(usual);
        }
    }

    /** Returns false if the next heartbeat should back off. A listener's failure does not cause that. */
    private boolean beatAndTell() {
        try {
            beat();
            if (trouble != null) {
                trouble = null;
                listener.recovered();
            }
            return true;
        } catch (ProblemException e) {
            tell(e);
            return useFailed && e.kind() == ProblemException.Kind.CONFLICT;
        } catch (RuntimeException | Error e) {
            tell(ProblemException.unavailable("A heartbeat failed: " + e));
            return false;
        }
    }

    private void tell(ProblemException problem) {
        if (!problem.getMessage().equals(trouble)) {
            trouble = problem.getMessage();
            listener.failed(problem);
        }
    }

    private boolean isInUse(NodeState state) {
        return !useFailed
                && inUse != null
                && inUse.standing() == state.standing()
                && inUse.keyrings().equals(state.keyrings());
    }

    private Optional<ProblemException> use(NodeState state) {
        try {
            listener.use(state);
            inUse = state;
            useFailed = false;
            return Optional.empty();
        } catch (Exception | Error e) {
            if (e instanceof InterruptedException) {
                Thread.currentThread().interrupt();
            }
            useFailed = true;
            return Optional.of(
                    ProblemException.conflict("The node's secrets are not confirmed, as they could not be put to use: "
                            + Objects.toString(e.getMessage(), e.getClass().getSimpleName())));
        }
    }

    private HeartbeatReport report() {
        Map<String, KeyringReport> keyrings = new HashMap<>();
        if (inUse != null) {
            inUse.keyrings().forEach((name, keyring) -> keyrings.put(name, KeyringReport.of(keyring)));
        }
        sequence++;
        return new HeartbeatReport(
                process, sequence, clock.instant(), interval, keyrings, Product.VERSION, node.viewRevision());
    }
}
