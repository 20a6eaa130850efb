package dev.countersign.ejb.fleet.joinrule;

import com.nimbusds.jose.jwk.JWKSet;
import dev.countersign.core.ProblemException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One issuer's keys. A stranger can ask for any {@code kid}, so both the fetches and the threads that wait for one are limited. */
final class KeyCache {
    static final Duration REFRESH = Duration.ofMinutes(10);
    /** How long keys serve while the issuer cannot be reached. */
    static final Duration MAX_AGE = Duration.ofHours(1);

    static final int BURST = 3;
    static final Duration INTERVAL = Duration.ofSeconds(10);
    private static final int MAX_WAITING = 16;

    private record Fetched(JWKSet keys, Instant time) {}

    private final Supplier<JWKSet> source;
    private final Clock clock;
    private final Lock fetching = new ReentrantLock();
    private final Semaphore waiting = new Semaphore(MAX_WAITING);
    private volatile Fetched fetched = new Fetched(new JWKSet(), Instant.EPOCH);
    private volatile long attempts;
    private @Nullable String failure;
    private Instant burstRestored = Instant.EPOCH;

    KeyCache(Supplier<JWKSet> source, Clock clock) {
        this.source = source;
        this.clock = clock;
    }

    /** The keys, fetched again if they are old or do not suffice. Throws if they do not suffice and the last fetch failed. */
    JWKSet get(Predicate<JWKSet> suffice) {
        long seen = attempts;
        Fetched known = fetched;
        if (isYounger(known, MAX_AGE) && suffice.test(known.keys())) {
            if (!isYounger(known, REFRESH) && fetching.tryLock()) {
                try {
                    fetch(seen);
                } finally {
                    fetching.unlock();
                }
            }
            return fetched.keys();
        }
        if (!waiting.tryAcquire()) {
            throw ProblemException.unavailable("Too many joins are waiting for the issuer's keys.");
        }
        fetching.lock();
        try {
            fetch(seen);
            if (failure != null) {
                throw ProblemException.unavailable(failure);
            }
            return isYounger(fetched, MAX_AGE) ? fetched.keys() : new JWKSet();
        } finally {
            fetching.unlock();
            waiting.release();
        }
    }

    /** Does nothing if another thread has tried since {@code seen}, or the rate is used up. */
    private void fetch(long seen) {
        Instant now = clock.instant();
        if (attempts != seen || burstRestored.isAfter(now.plus(INTERVAL.multipliedBy(BURST - 1L)))) {
            return;
        }
        burstRestored = (burstRestored.isAfter(now) ? burstRestored : now).plus(INTERVAL);
        try {
            fetched = new Fetched(source.get(), now);
            failure = null;
        } catch (ProblemException e) {
            failure = e.getMessage();
        } finally {
            attempts = seen + 1;
        }
    }

    private boolean isYounger(Fetched keys, Duration age) {
        return clock.instant().isBefore(keys.time().plus(age));
    }
}
