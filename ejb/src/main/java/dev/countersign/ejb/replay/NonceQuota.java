package dev.countersign.ejb.replay;

import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.replay.QuotaWarnings;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Limits the live nonces that each caller has claimed through this instance. A shared count would be a hot row. */
final class NonceQuota {
    private static final class Tally {
        final TreeMap<Long, Integer> byExpirySecond = new TreeMap<>();
        int live;

        void add(NonceClaim claim, int change) {
            // A claim that is given back may have expired meanwhile.
            long second = Math.floorDiv(claim.expires().toEpochMilli() + 999, 1000);
            if (change > 0 || byExpirySecond.containsKey(second)) {
                byExpirySecond.merge(second, change, Integer::sum);
                live += change;
            }
        }

        Tally expire(Instant now) {
            while (!byExpirySecond.isEmpty() && byExpirySecond.firstKey() * 1000 < now.toEpochMilli()) {
                live -= byExpirySecond.pollFirstEntry().getValue();
            }
            return this;
        }
    }

    private final Map<String, Tally> tallies = new HashMap<>();
    private final int limit;
    private final QuotaWarnings warnings;

    NonceQuota(int limit) {
        this.limit = limit;
        warnings = new QuotaWarnings(limit);
    }

    /** Makes the claim if there is room. At the limit, {@code isLive} still lets a replay be reported as one. */
    ClaimResult within(NonceClaim claim, Instant now, Supplier<ClaimResult> claiming, BooleanSupplier isLive) {
        if (!reserve(claim, now)) {
            return isLive.getAsBoolean() ? ClaimResult.REPLAY : ClaimResult.OVER_QUOTA;
        }
        ClaimResult result = ClaimResult.UNAVAILABLE;
        try {
            result = claiming.get();
            return result;
        } finally {
            if (result != ClaimResult.FIRST_SIGHT) {
                giveBack(claim);
            }
        }
    }

    synchronized void sweep(Instant now) {
        tallies.values().removeIf(tally -> tally.expire(now).live == 0);
        tallies.forEach((scope, tally) -> warnings.check(scope, tally.live, now));
    }

    synchronized double used() {
        return (double) tallies.values().stream()
                        .mapToInt(tally -> tally.live)
                        .max()
                        .orElse(0)
                / limit;
    }

    synchronized Optional<Instant> roomAt(String scope) {
        return Optional.ofNullable(tallies.get(scope))
                .filter(tally -> tally.live >= limit)
                .flatMap(tally -> tally.byExpirySecond.entrySet().stream()
                        .filter(second -> second.getValue() > 0)
                        .findFirst())
                .map(second -> Instant.ofEpochSecond(second.getKey()).plusMillis(1));
    }

    private synchronized boolean reserve(NonceClaim claim, Instant now) {
        Tally tally =
                tallies.computeIfAbsent(claim.scope(), scope -> new Tally()).expire(now);
        if (tally.live >= limit) {
            return false;
        }
        tally.add(claim, 1);
        return true;
    }

    private synchronized void giveBack(NonceClaim claim) {
        Optional.ofNullable(tallies.get(claim.scope())).ifPresent(tally -> tally.add(claim, -1));
    }
}
