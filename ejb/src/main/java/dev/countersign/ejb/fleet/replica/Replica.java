package dev.countersign.ejb.fleet.replica;

import dev.countersign.core.joinrule.MatchedClaims;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Instant;

/**
 * What it takes to authenticate and answer a replica's calls.
 *
 * @param expires when its last workload token does
 */
public record Replica(
        String id, String node, NodeKey key, KemKey kemKey, String rule, MatchedClaims matched, Instant expires) {

    /** Whether its workload token counts, apart from its node's standing. */
    boolean isValid(TrustSnapshot trust, Instant now) {
        return now.isBefore(expires) && !trust.workloads().revokes(id, expires) && isCovered(trust);
    }

    boolean isCovered(TrustSnapshot trust) {
        return trust.joinRule(rule)
                .filter(current -> current.covers(node, matched))
                .isPresent();
    }
}
