package dev.countersign.bench;

import dev.countersign.e2e.Api;
import java.util.function.BooleanSupplier;

/**
 * The longest time without a successful revocation while a site did some work. It is an upper bound on how long that work held the
 * lock on trust.
 */
public record RevocationWait(double seconds, int failed) {
    /** Revokes nodes one after another until the work is done. */
    public static RevocationWait until(Api api, BooleanSupplier done) throws InterruptedException {
        long last = System.nanoTime();
        long longest = 0;
        int failed = 0;
        for (int i = 0; !done.getAsBoolean(); i++) {
            String node = "nodes/probe-" + i;
            if (api.admin("PUT", node, "{}").status() < 300
                    && api.admin("POST", node + "/revoke").status() < 300) {
                longest = Math.max(longest, System.nanoTime() - last);
                Thread.sleep(100);
                last = System.nanoTime();
            } else {
                failed++;
            }
        }
        return new RevocationWait(Math.max(longest, System.nanoTime() - last) / 1e9, failed);
    }
}
