package dev.countersign.core.trust;

import java.time.Instant;
import java.util.Comparator;

/**
 * When and where an entry last changed, as a hybrid logical clock: milliseconds in the upper 48 bits of {@code time} and
 * a counter in the lower 16. Stamps are ordered alike at every site.
 */
public record Stamp(long time, String origin) implements Comparable<Stamp> {
    private static final int COUNTER_BITS = 16;
    private static final Comparator<Stamp> ORDER =
            Comparator.comparingLong(Stamp::time).thenComparing(Stamp::origin);

    /** A stamp later than {@code lastTime}, even if the clock has gone back. */
    public static Stamp after(long lastTime, Instant now, String origin) {
        return new Stamp(Math.max(lastTime + 1, now.toEpochMilli() << COUNTER_BITS), origin);
    }

    public Instant instant() {
        return Instant.ofEpochMilli(time >> COUNTER_BITS);
    }

    @Override
    public int compareTo(Stamp other) {
        return ORDER.compare(this, other);
    }
}
