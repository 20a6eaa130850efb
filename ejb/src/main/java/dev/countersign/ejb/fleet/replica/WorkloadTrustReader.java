package dev.countersign.ejb.fleet.replica;

import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.seal.SiteKey;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.workload.WorkloadTrust;
import dev.countersign.ejb.peer.Announcement;
import dev.countersign.ejb.peer.Peer;
import dev.countersign.ejb.peer.SiteMap;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.WorkloadTrustSource;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Trusts the tokens of this site, and of each other site that is allowlisted and neither revoked nor removed. */
@ApplicationScoped
class WorkloadTrustReader implements WorkloadTrustSource {
    @Inject
    SiteKeyStore site;

    @Override
    public WorkloadTrust read(EntityManager em, TrustSnapshot trust) {
        SiteIdentity self = site.keys().identity();
        SiteMap map = SiteMap.read(em, self.id());
        Map<String, SiteKey> keys = new HashMap<>(Map.of(self.id(), self.signingKey()));
        map.members().stream()
                .filter(id -> SiteMap.isAllowed(id, trust))
                .forEach(id -> Optional.ofNullable(map.peers().get(id))
                        .map(Peer::identity)
                        .or(() -> Optional.ofNullable(map.announced().get(id)).map(Announcement::identity))
                        .ifPresent(identity -> keys.put(id, identity.signingKey())));
        Map<String, Instant> revoked = new HashMap<>();
        ReplicatedRecords.under(em, ReplicaRevocations.REVOKED, ReplicaRevocations.Revoked.class)
                .forEach((id, record) -> revoked.put(id, record.until()));
        return new WorkloadTrust(keys, revoked);
    }
}
