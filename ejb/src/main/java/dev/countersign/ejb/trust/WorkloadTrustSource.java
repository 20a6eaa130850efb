package dev.countersign.ejb.trust;

import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.workload.WorkloadTrust;
import jakarta.persistence.EntityManager;

/** Derives the snapshot's {@link WorkloadTrust} from peers and replicas, which belong to later areas. */
public interface WorkloadTrustSource {
    /** Every change to the result must come with a revision, so that all instances agree on it. */
    WorkloadTrust read(EntityManager em, TrustSnapshot trust);
}
