package dev.countersign.ejb.keyring;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.rotation.RotationStatus;
import dev.countersign.ejb.browse.FleetSummaries;
import dev.countersign.ejb.database.Database;
import dev.countersign.ejb.rotation.EvidenceReader;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;

/** The status of each keyring's rotation, for showing. No step is taken on it. */
@ApplicationScoped
class RecentStatuses {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    EvidenceReader evidence;

    @Inject
    FleetSummaries summaries;

    RotationStatus of(Keyring keyring) {
        return summaries.of("keyring " + keyring.name(), keyring, RotationStatus.class, () -> weigh(keyring));
    }

    private RotationStatus weigh(Keyring keyring) {
        return database.read(em -> evidence.rules(em, store.snapshot(), keyring))
                .status();
    }
}
