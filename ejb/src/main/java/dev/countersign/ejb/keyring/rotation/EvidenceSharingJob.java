package dev.countersign.ejb.keyring.rotation;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.rotation.RotationEvidence;
import dev.countersign.core.rotation.SiteEvidence;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.peer.SiteMap;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.scheduling.ScheduledJob;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.TrustChangeEvent;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Replicates this site's evidence about each keyring's holders, when it has {@link SiteEvidence#isNews changed}. */
@ApplicationScoped
class EvidenceSharingJob implements ScheduledJob {
    /** Idle keyrings are split into this many slices. Each second checks one slice, and all rotating keyrings. */
    private static final int SLICES = 30;

    private static final int ROTATING_PER_RUN = 100;

    private int slice;

    @Inject
    SiteMapCache sites;

    @Inject
    EvidenceReader evidence;

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Override
    public Duration every() {
        return Duration.ofSeconds(1);
    }

    @Override
    public void run() {
        SiteMap map = sites.map();
        if (map.isAlone()) {
            return;
        }
        slice = (slice + 1) % SLICES;
        TrustSnapshot trust = store.snapshot();
        List<Keyring> rotating = trust.keyrings().stream()
                .filter(SiteEvidence::isRotating)
                .collect(Collectors.toCollection(ArrayList::new));
        Collections.shuffle(rotating);
        Stream<Keyring> atRest = trust.keyrings().stream()
                .filter(keyring -> !SiteEvidence.isRotating(keyring)
                        && Math.floorMod(keyring.name().hashCode(), SLICES) == slice);
        Map<String, SiteEvidence> news = new HashMap<>();
        database.read(em -> {
            Stream.concat(rotating.stream().limit(ROTATING_PER_RUN), atRest).forEach(keyring -> {
                RotationEvidence own = evidence.own(em, keyring, evidence.holders(em, trust, keyring));
                SiteEvidence seen = SiteEvidence.of(keyring, own);
                String id = recordId(map.self(), keyring);
                if (seen.isNews(
                        ReplicatedRecords.find(em, id, SiteEvidence.class).orElse(null),
                        keyring,
                        evidence.withOtherSites(em, keyring, own, map))) {
                    news.put(id, seen);
                }
            });
            return news;
        });
        if (!news.isEmpty()) {
            store.change(Actor.SYSTEM, edit -> news.forEach((id, seen) -> ReplicatedRecords.write(edit, id, seen)));
        }
    }

    void forgetDeleted(@Observes TrustChangeEvent event) {
        if (event.change() instanceof TrustChange.OfKeyring of && of.removes()) {
            ReplicatedRecords.dropHere(event.edit(), prefix(of.key()));
        }
    }

    static String recordId(String site, Keyring keyring) {
        return prefix(keyring.name()) + site;
    }

    private static String prefix(String keyring) {
        return "evidence/" + keyring + "/";
    }
}
