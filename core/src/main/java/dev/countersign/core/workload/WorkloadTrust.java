package dev.countersign.core.workload;

import dev.countersign.core.seal.SiteKey;
import java.time.Instant;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * What it takes to check workload tokens, beside the join rules. It does not change when a replica comes or goes.
 *
 * @param sites by id, the keys of the sites whose tokens count
 * @param revoked by replica, the latest expiry among its tokens that no longer count
 */
public record WorkloadTrust(Map<String, SiteKey> sites, Map<String, Instant> revoked) {
    public static final WorkloadTrust NONE = new WorkloadTrust(Map.of(), Map.of());

    public WorkloadTrust {
        // Sorted, since the JSON is part of a view's digest.
        sites = Collections.unmodifiableMap(new TreeMap<>(sites));
        revoked = Collections.unmodifiableMap(new TreeMap<>(revoked));
    }

    /** Whether the replica's token with this expiry is revoked. */
    public boolean revokes(String replica, Instant expires) {
        Instant until = revoked.get(replica);
        return until != null && !expires.isAfter(until);
    }
}
