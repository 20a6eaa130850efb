package dev.countersign.client;

import dev.countersign.core.ProblemException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Renews a replica's workload token between one process's heartbeats, and leaves when the folder's last process stops. */
final class ReplicaRenewal {
    private static final Duration SHORTEST_PAUSE = Duration.ofMillis(250);
    private static final int MAX_DOUBLINGS = 6;

    private final NodeClient node;
    private final HeartbeatListener listener;
    private final Clock clock;
    private @Nullable RunningMark running;
    private @Nullable ProblemException failure;
    private int failures;
    private Instant nextTry = Instant.MIN;
    private String said = "";
    private boolean stopped;

    ReplicaRenewal(NodeClient node, HeartbeatListener listener, Clock clock) {
        this.node = node;
        this.listener = listener;
        this.clock = clock;
    }

    /** From now on the process counts as running, so {@link #stop} may leave. */
    synchronized void start() {
        if (running == null && node.lease().isPresent()) {
            running = node.markRunning();
        }
    }

    /** Makes a heartbeat, after a renewal if one is due. Throws once the replica has lapsed or is shut out. */
    NodeState around(Supplier<NodeState> heartbeat) {
        ReplicaLease lease = node.lease().orElse(null);
        if (lease == null) {
            return heartbeat.get();
        }
        if (lease.isDue(clock.instant())) {
            renew(lease, false).ifPresent(problem -> warnOrThrow(lease, problem));
        }
        try {
            return heartbeat.get();
        } catch (ProblemException e) {
            if (e.kind() != ProblemException.Kind.UNAUTHENTICATED) {
                throw e;
            }
            renew(lease, true).ifPresent(problem -> {
                throw new ProblemException(
                        problem.kind(),
                        "The site no longer accepts replica " + lease.id() + ", and it cannot join again. "
                                + problem.getMessage());
            });
            return heartbeat.get();
        }
    }

    /** The pause until the next heartbeat, shortened so that no renewal is late. */
    synchronized Duration limit(Duration pause) {
        return node.lease()
                .map(lease -> Duration.between(clock.instant(), Collections.max(List.of(lease.renewAt(), nextTry))))
                .map(left -> Collections.min(List.of(pause, Collections.max(List.of(left, SHORTEST_PAUSE)))))
                .orElse(pause);
    }

    synchronized void stop() {
        stopped = true;
        RunningMark mark = running;
        running = null;
        try {
            if (mark != null) {
                node.leaveIfLast(mark);
            }
        } catch (ProblemException e) {
            listener.failed(new ProblemException(
                    e.kind(), "The replica could not leave, and will lapse instead. " + e.getMessage()));
        }
    }

    /** Returns the failure of this try, or that of the last one while it backs off. */
    private synchronized Optional<ProblemException> renew(ReplicaLease lease, boolean unknownToSite) {
        if (stopped) {
            return Optional.of(ProblemException.unavailable("The process is stopping."));
        }
        if (failure != null && clock.instant().isBefore(nextTry)) {
            return Optional.of(failure);
        }
        try {
            node.renew(unknownToSite);
            if (failure != null) {
                listener.notice("Replica " + lease.id() + " has renewed its workload token.");
            }
            failure = null;
            failures = 0;
            said = "";
            nextTry = Instant.MIN;
        } catch (ProblemException e) {
            failure = e;
            nextTry = clock.instant().plus(backOff(lease));
        }
        return Optional.ofNullable(failure);
    }

    /** Doubles from 1 s to about a minute, but leaves time for further tries before the token expires. */
    private Duration backOff(ReplicaLease lease) {
        long millis = 1000L << Math.min(failures++, MAX_DOUBLINGS);
        long left = Duration.between(clock.instant(), lease.expires()).toMillis();
        long longest = left > 0 ? Math.min(millis, Math.max(left / 2, 2 * SHORTEST_PAUSE.toMillis())) : millis;
        return Duration.ofMillis(ThreadLocalRandom.current().nextLong(longest / 2, longest + 1));
    }

    private synchronized void warnOrThrow(ReplicaLease lease, ProblemException cause) {
        Instant now = clock.instant();
        ProblemException problem = lease.notRenewed(cause, now);
        if (lease.hasLapsed(now)) {
            throw problem;
        }
        if (!problem.getMessage().equals(said)) {
            said = problem.getMessage();
            listener.failed(problem);
        }
    }
}
