package dev.countersign.core.replay;

import dev.countersign.core.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.logging.Logger;

/** Warns of callers that have reached 80% of their quota of live nonces, at most once in ten minutes for each. */
public final class QuotaWarnings {
    /** The share of the quota from which it is nearly used. */
    public static final double HIGH = 0.8;

    private static final Logger LOG = Logger.getLogger(QuotaWarnings.class.getName());
    private static final Duration PAUSE = Duration.ofMinutes(10);

    private final Map<String, Instant> warned = new HashMap<>();
    private final int quota;

    public QuotaWarnings(int quota) {
        this.quota = quota;
    }

    public synchronized void check(String scope, int live, Instant now) {
        if ((double) live / quota < HIGH) {
            return;
        }
        warned.values().removeIf(last -> Duration.between(last, now).abs().compareTo(PAUSE) >= 0);
        if (warned.putIfAbsent(scope, now) == null) {
            LOG.warning(
                    "Caller " + Text.quote(scope) + " has " + live + " live nonces, which is " + live * 100L / quota
                            + "% of its quota of " + quota
                            + ". At the quota its requests get 429. Raise COUNTERSIGN_NONCE_QUOTA, or shorten the widest window among the policies with its scheme.");
        }
    }
}
