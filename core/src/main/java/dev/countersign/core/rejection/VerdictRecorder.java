package dev.countersign.core.rejection;

import dev.countersign.core.hint.FailedRequest;
import dev.countersign.core.hint.HintQueue;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.traffic.CallCounter;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.Caller;
import dev.countersign.core.verify.Verdict;
import dev.countersign.core.verify.VerificationFailure;
import java.time.Clock;
import java.time.Duration;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Records verdicts on the request path, in bounded memory, and passes them to a writer in batches. */
public final class VerdictRecorder {
    private static final long HOUR = Duration.ofHours(1).toMillis();

    /** The samples of one batch beyond the first of each group, so that a flood adds little work. */
    static final int SPARE_SAMPLES = 64;

    private final Clock clock;
    private final RejectionIds ids;
    private final RejectionLog log = new RejectionLog();
    private final PolicyCounts counts = new PolicyCounts();
    private final CallCounter calls = new CallCounter();
    private final SecretUses uses = new SecretUses();
    private final HintQueue hints = new HintQueue(System::nanoTime);
    private final AtomicInteger spareSamples = new AtomicInteger(SPARE_SAMPLES);
    private final Object turningHour = new Object();
    private volatile Hours hours;

    /** The previous hour is kept until it has been written, or another hour has passed. */
    private record Hours(HourlyRejections previous, HourlyRejections current) {}

    public VerdictRecorder(Clock clock, RejectionIds ids) {
        this.clock = clock;
        this.ids = ids;
        long hour = clock.millis() / HOUR;
        hours = new Hours(new HourlyRejections(hour - 1, ids), new HourlyRejections(hour, ids));
    }

    /** Records a verdict that was reached with this snapshot. For a failure, returns the id to give to the caller. */
    public @Nullable String record(SignedRequest request, Verdict verdict, TrustSnapshot trust) {
        return record(request, verdict, trust.policy(verdict.policy()).orElse(null), trust);
    }

    /** As above, for a policy that need not be in the snapshot. Null stands for one that does not exist. */
    public @Nullable String record(
            SignedRequest request, Verdict verdict, @Nullable Policy policy, TrustSnapshot trust) {
        counts.add(policy == null ? HourlyRejections.UNKNOWN_POLICY : policy.name(), verdict);
        long now = clock.millis();
        if (policy != null && !isFromUnlistedNode(verdict, trust)) {
            calls.add(request, verdict, now);
        }
        if (verdict instanceof Verdict.Accepted accepted) {
            uses.add(accepted.caller(), now);
            for (Caller cosigner : accepted.cosigners()) {
                uses.add(cosigner, now);
            }
            if (policy != null && policy.logSuccesses()) {
                log.success(request, accepted);
            }
        }
        return verdict instanceof Verdict.Failed failed ? reject(request, failed, policy, trust) : null;
    }

    /** Only a join proves such a caller. Its id is the sender's choice, so its lines would have no bound. */
    private static boolean isFromUnlistedNode(Verdict verdict, TrustSnapshot trust) {
        Caller caller = verdict instanceof Verdict.Accepted accepted ? accepted.caller() : null;
        if (verdict instanceof Verdict.Failed failed) {
            caller = failed.failure().provenCaller();
        }
        return caller != null
                && caller.scheme() == SchemeName.JOIN_TOKEN
                && !trust.allowlist().contains(caller.node());
    }

    private String reject(SignedRequest request, Verdict.Failed failed, @Nullable Policy policy, TrustSnapshot trust) {
        long now = clock.millis();
        VerificationFailure failure = failed.failure();
        String node = failure.claimedNode();
        boolean realNode = node != null
                && (trust.node(node).isPresent() || trust.allowlist().contains(node));
        RejectionCounter group =
                groupsAt(now).groupFor(RejectionKey.of(failed, request.source()), realNode, policy != null);
        // In a group of many unknown senders, a hint for one of them would mislead.
        boolean oneCaller = !group.key().overflow() || group.key().claimedNode() != null;
        long requestId = ThreadLocalRandom.current().nextLong();
        RequestSample sample = group.add(
                now,
                () -> spareSamples.get() > 0 && spareSamples.getAndDecrement() > 0,
                () -> new RequestSample(
                        HexFormat.of().toHexDigits(requestId), RequestDetails.of(request, failure), null));
        if (sample != null && oneCaller && policy != null) {
            String caller = realNode
                    ? NonceClaim.ofNode(String.valueOf(node))
                    : "source/" + group.key().source();
            FailedRequest.of(request, failure, policy, trust, now)
                    .ifPresent(failedRequest ->
                            hints.offer(caller, failedRequest, found -> group.diagnose(sample, found)));
        }
        String id = ids.forCaller(group.id(), requestId);
        log.failure(request, failed, group, id, realNode, now);
        return id;
    }

    private HourlyRejections groupsAt(long now) {
        long hour = now / HOUR;
        Hours known = hours;
        if (known.current().hour() != hour && known.previous().hour() != hour) {
            synchronized (turningHour) {
                known = hours.current().hour() == hour
                        ? hours
                        : new Hours(hours.current(), new HourlyRejections(hour, ids));
                hours = known;
            }
        }
        return known.previous().hour() == hour ? known.previous() : known.current();
    }

    /**
     * Looks for hints within their budget, then gives the writer all that is new, if anything is. Call it about once a
     * second, off the request path. If the writer throws, the batch is kept for the next call.
     */
    public synchronized void flush(Consumer<Activity> writer) {
        hints.work();
        Hours known = hours;
        Map<RejectionCounter, List<Rejection>> drained = new LinkedHashMap<>();
        for (HourlyRejections hour : List.of(known.previous(), known.current())) {
            for (RejectionCounter group : hour.groups()) {
                List<Rejection> batch = group.drain();
                if (!batch.isEmpty()) {
                    drained.put(group, batch);
                }
            }
        }
        spareSamples.set(SPARE_SAMPLES);
        Activity activity =
                new Activity(drained.values().stream().flatMap(List::stream).toList(), counts.read(), calls.read());
        if (drained.isEmpty() && activity.counts().isEmpty() && activity.calls().isEmpty()) {
            return;
        }
        try {
            writer.accept(activity);
        } catch (RuntimeException e) {
            drained.forEach(RejectionCounter::restore);
            throw e;
        }
        activity.counts().forEach(counts::subtract);
        calls.written();
    }

    /** Gives the writer the uses of secrets since the last call, even if there are none. If it throws, they are kept. */
    public void flushUses(Consumer<List<SecretUse>> writer) {
        List<SecretUse> batch = uses.read();
        writer.accept(batch);
        batch.forEach(uses::remove);
    }
}
