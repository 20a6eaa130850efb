package dev.countersign.core.hint;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Queues failed requests for the search for a hint. The search uses a fixed share of one core, and serves callers
 * round-robin. A request that does not fit is dropped; its group offers another sample if it keeps failing.
 */
public final class HintQueue {
    /** The search may use 1/SHARE of the elapsed time. */
    static final int SHARE = 20;
    /** Unused time is saved up to this much. */
    static final long MAX_SAVED = Duration.ofMillis(250).toNanos();

    static final int PER_CALLER = 8;
    static final long MAX_WEIGHT = 8 << 20;

    private static final Logger LOG = Logger.getLogger(HintQueue.class.getName());

    private record Job(FailedRequest failedRequest, Consumer<Diagnosis> onFound) {}

    private final LongSupplier nanos;
    /** In round-robin order. */
    private final Map<String, Deque<Job>> byCaller = new LinkedHashMap<>();

    private long weight;
    private long saved = MAX_SAVED;
    private long lastWorked;

    public HintQueue(LongSupplier nanos) {
        this.nanos = nanos;
        this.lastWorked = nanos.getAsLong();
    }

    /** Cheap enough for the request path. */
    public synchronized void offer(String caller, FailedRequest failedRequest, Consumer<Diagnosis> onFound) {
        Deque<Job> waiting = byCaller.get(caller);
        // Half the room is kept for the small requests of callers that have nothing waiting.
        long room = waiting == null && !failedRequest.isLarge() ? MAX_WEIGHT : MAX_WEIGHT / 2;
        boolean fits = weight + failedRequest.weight() <= room && (waiting == null || waiting.size() < PER_CALLER);
        if (fits) {
            byCaller.computeIfAbsent(caller, name -> new ArrayDeque<>()).add(new Job(failedRequest, onFound));
            weight += failedRequest.weight();
        }
    }

    /** Searches until the time budget is spent; an overrun is deducted next time. For one thread at a time. */
    public void work() {
        long now = nanos.getAsLong();
        saved = Math.min(MAX_SAVED, saved + (now - lastWorked) / SHARE);
        lastWorked = now;
        while (saved > 0) {
            Job job = next();
            if (job == null) {
                return;
            }
            try {
                job.failedRequest().diagnose().ifPresent(job.onFound());
            } catch (RuntimeException e) {
                // Hints are optional, so a failure here must not block the batch of rejections.
                LOG.log(Level.WARNING, "The search for a hint failed", e);
            }
            long after = nanos.getAsLong();
            saved -= after - now;
            now = after;
        }
    }

    private synchronized @Nullable Job next() {
        if (byCaller.isEmpty()) {
            return null;
        }
        String caller = byCaller.keySet().iterator().next();
        Deque<Job> waiting = Objects.requireNonNull(byCaller.remove(caller));
        Job job = waiting.remove();
        if (!waiting.isEmpty()) {
            byCaller.put(caller, waiting);
        }
        weight -= job.failedRequest().weight();
        return job;
    }
}
