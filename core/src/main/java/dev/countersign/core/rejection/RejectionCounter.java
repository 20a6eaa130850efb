package dev.countersign.core.rejection;

import dev.countersign.core.hint.Diagnosis;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Counts the failures of one rejection group between batches. */
final class RejectionCounter {
    /** Enough for a script that makes several mistakes in a row, and then looks up the last. */
    static final int SAMPLES_PER_BATCH = 10;

    private static final long LOG_INTERVAL = 1000;

    private final long id;
    private final RejectionKey key;
    private final Map<String, RequestSample> unwritten = new LinkedHashMap<>();
    private long count;
    private long firstSeen;
    private long lastSeen;
    private long loggedAt;

    RejectionCounter(long id, RejectionKey key) {
        this.id = id;
        this.key = key;
    }

    long id() {
        return id;
    }

    RejectionKey key() {
        return key;
    }

    /**
     * Counts a failure, and returns its sample if one is kept. The first of each batch is kept, and a few more as long
     * as {@code spare} grants them.
     */
    synchronized @Nullable RequestSample add(long now, BooleanSupplier spare, Supplier<RequestSample> describe) {
        boolean first = count++ == 0;
        firstSeen = first ? now : Math.min(firstSeen, now);
        lastSeen = Math.max(lastSeen, now);
        if (!first && (unwritten.size() >= SAMPLES_PER_BATCH || !spare.getAsBoolean())) {
            return null;
        }
        RequestSample sample = describe.get();
        unwritten.put(sample.id(), sample);
        return sample;
    }

    synchronized boolean takeTurnToLog(long now) {
        boolean due = Math.abs(now - loggedAt) >= LOG_INTERVAL;
        loggedAt = due ? now : loggedAt;
        return due;
    }

    synchronized void diagnose(RequestSample sample, Diagnosis found) {
        unwritten.put(sample.id(), new RequestSample(sample.id(), sample.details(), found));
    }

    /** What is new since the last call: an entry for each sample, the first of which has the count. */
    synchronized List<Rejection> drain() {
        List<Rejection> batch = new ArrayList<>();
        for (RequestSample sample : unwritten.values()) {
            batch.add(new Rejection(
                    HexFormat.of().toHexDigits(id),
                    key.policy(),
                    key.scheme(),
                    key.reason(),
                    key.claimedNode(),
                    key.source(),
                    key.overflow(),
                    key.passedOn(),
                    count,
                    Instant.ofEpochMilli(firstSeen),
                    Instant.ofEpochMilli(lastSeen),
                    sample.details(),
                    sample.diagnosis(),
                    sample.id()));
            count = 0;
        }
        unwritten.clear();
        return batch;
    }

    /** Adds back a batch that could not be written. */
    synchronized void restore(List<Rejection> batch) {
        List<RequestSample> since = List.copyOf(unwritten.values());
        unwritten.clear();
        for (Rejection entry : batch) {
            count += entry.count();
            firstSeen = Math.min(firstSeen, entry.firstSeen().toEpochMilli());
            RequestSample.of(entry).ifPresent(sample -> unwritten.put(sample.id(), sample));
        }
        since.stream()
                .limit(Math.max(0, SAMPLES_PER_BATCH - unwritten.size()))
                .forEach(sample -> unwritten.put(sample.id(), sample));
    }
}
