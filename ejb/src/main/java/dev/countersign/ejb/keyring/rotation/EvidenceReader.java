package dev.countersign.ejb.keyring.rotation;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.node.Node;
import dev.countersign.core.rotation.Holder;
import dev.countersign.core.rotation.HolderKind;
import dev.countersign.core.rotation.HolderReport;
import dev.countersign.core.rotation.LastUse;
import dev.countersign.core.rotation.RotationEvidence;
import dev.countersign.core.rotation.RotationRules;
import dev.countersign.core.rotation.SiteEvidence;
import dev.countersign.core.rotation.UseCoverage;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.heartbeat.PresenceStore;
import dev.countersign.ejb.fleet.joinrule.RuleNodes;
import dev.countersign.ejb.fleet.replica.ReplicaRow;
import dev.countersign.ejb.peer.SiteMap;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.trust.KeyringRow;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.TrustRow;
import dev.countersign.ejb.trust.TrustRows;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Reads the rotation evidence that all instances have stored about a keyring's holders. */
@ApplicationScoped
public class EvidenceReader {
    @Inject
    Site site;

    @Inject
    PresenceStore presences;

    @Inject
    SiteMapCache sites;

    @Inject
    Clock clock;

    /** The rules for a keyring, on the evidence as it is now. */
    public RotationRules rules(EntityManager em, TrustSnapshot trust, Keyring keyring) {
        List<Holder> holders = holders(em, trust, keyring);
        RotationEvidence evidence = withOtherSites(em, keyring, own(em, keyring, holders), sites.map(em));
        return new RotationRules(keyring, holders, evidence, clock.instant());
    }

    List<Holder> holders(EntityManager em, TrustSnapshot trust, Keyring keyring) {
        Set<String> withoutAgent = trust.keyringHolders().holdersOf(keyring.name()).stream()
                .filter(node -> node.kemKey() == null)
                .map(Node::id)
                .collect(Collectors.toSet());
        Set<String> joined = withoutAgent.isEmpty() ? Set.of() : RuleNodes.joinedAmong(em, withoutAgent::contains);
        return Holder.of(trust, keyring.name(), joined);
    }

    /** This site's own evidence. */
    RotationEvidence own(EntityManager em, Keyring keyring, List<Holder> holders) {
        Instant now = clock.instant();
        // Coverage is read first, so that the uses are at least as new as it claims.
        UseCoverage coverage = coverage(em, keyring, now);
        return new RotationEvidence(reports(em, keyring, holders, now), uses(em, keyring), coverage);
    }

    RotationEvidence withOtherSites(EntityManager em, Keyring keyring, RotationEvidence own, SiteMap map) {
        return map.isAlone()
                ? own
                : SiteEvidence.combine(
                        keyring,
                        own,
                        map.members(),
                        other -> ReplicatedRecords.find(
                                em, EvidenceSharingJob.recordId(other, keyring), SiteEvidence.class),
                        clock.instant());
    }

    private Map<String, HolderReport> reports(EntityManager em, Keyring keyring, List<Holder> holders, Instant now) {
        List<String> agents = holders.stream()
                .filter(holder -> holder.kind() == HolderKind.AGENT)
                .map(Holder::id)
                .toList();
        Map<String, HolderReport> reports = new HashMap<>();
        presences
                .rows(em, agents)
                .forEach((id, row) -> HolderReport.of(row.heartbeats(), keyring.name(), now)
                        .ifPresent(report -> reports.put(id, report)));
        ReplicaRow.live(
                        em,
                        holders.stream().filter(Holder::reports).map(Holder::id).toList(),
                        now)
                .forEach(row -> reports.merge(
                        RotationEvidence.REPLICAS + row.node(), row.report(keyring.name(), now), HolderReport::and));
        return reports;
    }

    private UseCoverage coverage(EntityManager em, Keyring keyring, Instant now) {
        long needed = TrustRows.find(em, KeyringRow.class, keyring.name())
                .map(TrustRow::revision)
                .orElse(0L);
        Instant lostUntil = Instant.EPOCH;
        Instant recordedUntil = now;
        List<String> lagging = new ArrayList<>();
        for (UseRecorderRow instance : em.createQuery("from UseRecorderRow order by id", UseRecorderRow.class)
                .getResultList()) {
            boolean self = instance.id.equals(site.instance());
            if (!self && !instance.servesUntil.isAfter(now)) {
                lostUntil = Collections.max(List.of(lostUntil, instance.servesUntil));
                continue;
            }
            recordedUntil = Collections.min(List.of(recordedUntil, instance.recordedUntil));
            if (!self && instance.trustRevision < needed) {
                lagging.add("instance " + instance.id);
            }
        }
        return new UseCoverage(lostUntil, recordedUntil, lagging);
    }

    private static List<LastUse> uses(EntityManager em, Keyring keyring) {
        return em
                .createQuery("from VersionUseRow where secretVersion in :versions", VersionUseRow.class)
                .setParameter(
                        "versions",
                        keyring.versions().stream().map(SecretVersion::id).toList())
                .getResultList()
                .stream()
                .map(VersionUseRow::use)
                .toList();
    }
}
