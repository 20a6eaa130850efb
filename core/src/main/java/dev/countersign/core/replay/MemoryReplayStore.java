package dev.countersign.core.replay;

import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.bouncycastle.crypto.macs.SipHash;
import org.bouncycastle.crypto.params.KeyParameter;

/**
 * The replay store of a single instance. Nonces live in the heap as keyed hashes. A restart loses them, so the store
 * refuses whatever an earlier process could have accepted: all that is dated before its start plus {@link #LEAD}, and
 * the few nonces dated further ahead, which went to the journal.
 */
public final class MemoryReplayStore implements ReplayStore {
    /** How far ahead of the clock a request may be dated and still cause no write. */
    public static final Duration LEAD = Duration.ofSeconds(3);

    /** For this long after a write to the journal, more are expected: the caller's clock is still ahead. */
    private static final Duration WRITING = Duration.ofMinutes(1);

    private static final Logger LOG = Logger.getLogger(MemoryReplayStore.class.getName());

    private final Clock clock;
    private final int quota;
    private final QuotaWarnings warnings;
    private final NonceJournal journal;
    private final long fence;
    // Keyed, so that no caller can choose nonces that collide or crowd one part of a table.
    private final KeyParameter hashKey = new KeyParameter(Digests.random(16));
    private final ConcurrentMap<String, NonceHashSet> tables = new ConcurrentHashMap<>();
    private final ExpiryWatermarks watermarks = new ExpiryWatermarks();
    private long checkpoint;
    private volatile boolean journalFailing;
    private volatile long writingUntil;
    private volatile double quotaUsed;

    /** Reads the journal, and propagates its exceptions. */
    public MemoryReplayStore(Clock clock, int quota, NonceJournal journal) {
        if (quota < 1) {
            throw ProblemException.invalid("quota", "The quota of live nonces must be at least 1.");
        }
        this.clock = clock;
        this.quota = quota;
        warnings = new QuotaWarnings(quota);
        this.journal = journal;
        long now = clock.millis();
        // The checkpoint is later than now only if the clock has gone back.
        checkpoint = journal.lastCheckpoint().map(Instant::toEpochMilli).orElse(0L);
        fence = (Math.floorDiv(Math.max(now, checkpoint) + LEAD.toMillis(), 1000) + 1) * 1000;
        for (NonceClaim claim : journal.claims()) {
            // A nonce that was used again after it expired is there twice, and the later expiry must hold.
            watermarks.remembered(claim);
            tables.computeIfAbsent(claim.scope(), scope -> new NonceHashSet(watermarks))
                    .restore(
                            hash(claim.nonce()),
                            ExpiryWatermarks.second(claim.expires().toEpochMilli()),
                            now);
        }
    }

    @Override
    public ClaimResult claim(NonceClaim claim) {
        long timestamp = claim.timestamp().toEpochMilli();
        if (timestamp < fence) {
            return ClaimResult.POSSIBLY_FORGOTTEN;
        }
        long now = clock.millis();
        ClaimResult result = remember(claim, now);
        return result == ClaimResult.FIRST_SIGHT && timestamp > now + LEAD.toMillis() ? write(claim) : result;
    }

    private ClaimResult remember(NonceClaim claim, long now) {
        long hash = hash(claim.nonce());
        while (true) {
            NonceHashSet table = tables.get(claim.scope());
            if (table == null) {
                table = tables.computeIfAbsent(claim.scope().intern(), scope -> new NonceHashSet(watermarks));
            }
            ClaimResult result = table.claim(hash, claim, now, quota);
            if (result != null) {
                return result;
            }
            tables.remove(claim.scope(), table);
        }
    }

    private ClaimResult write(NonceClaim claim) {
        writingUntil = clock.millis() + WRITING.toMillis();
        try {
            journal.append(claim);
            journalFailing = false;
            return ClaimResult.FIRST_SIGHT;
        } catch (RuntimeException e) {
            if (!journalFailing) {
                LOG.log(Level.WARNING, "Cannot write to the nonce journal, so requests dated ahead are refused", e);
            }
            journalFailing = true;
            return ClaimResult.UNAVAILABLE;
        }
    }

    @Override
    public Optional<Instant> roomAt(String scope) {
        return Optional.ofNullable(tables.get(scope)).flatMap(table -> table.roomAt(quota));
    }

    @Override
    public boolean isWritingToDisk() {
        return clock.millis() < writingUntil;
    }

    @Override
    public boolean ready() {
        return clock.millis() >= fence;
    }

    @Override
    public double quotaUsed() {
        return quotaUsed;
    }

    /** Frees the memory of expired nonces, and checkpoints the journal. A journal failure propagates. */
    @Override
    public synchronized void sweep() {
        long now = clock.millis();
        int most = 0;
        for (Map.Entry<String, NonceHashSet> entry : tables.entrySet()) {
            NonceHashSet table = entry.getValue();
            if (table.sweep(now)) {
                tables.remove(entry.getKey(), table);
            } else {
                // Counting reads the whole table, so up to a tenth of the quota expired nonces are included.
                int live = table.used() > quota / 10 ? table.countLive(now) : table.used();
                warnings.check(entry.getKey(), live, Instant.ofEpochMilli(now));
                most = Math.max(most, live);
            }
        }
        quotaUsed = (double) most / quota;
        // Never later than any signed timestamp, or a clock that ran ahead would block requests after the next start.
        long reached = Math.min(now, watermarks.newestTimestamp());
        if (reached > checkpoint) {
            journal.checkpoint(Instant.ofEpochMilli(reached));
            checkpoint = reached;
        }
    }

    /** The bytes that the tables' slots take. */
    long tableBytes() {
        return tables.values().stream().mapToLong(NonceHashSet::bytes).sum();
    }

    private long hash(byte[] nonce) {
        SipHash hash = new SipHash();
        hash.init(hashKey);
        hash.update(nonce, 0, nonce.length);
        return hash.doFinal();
    }
}
