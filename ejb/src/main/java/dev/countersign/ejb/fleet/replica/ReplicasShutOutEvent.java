package dev.countersign.ejb.fleet.replica;

import dev.countersign.ejb.trust.TrustEdit;

/**
 * Fired inside the transaction that shuts out some replicas of a node which itself stays admitted.
 *
 * @param cause a clause for the audit log
 */
public record ReplicasShutOutEvent(TrustEdit edit, String node, String cause) {}
