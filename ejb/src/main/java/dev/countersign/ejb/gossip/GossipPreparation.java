package dev.countersign.ejb.gossip;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.RotationState;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.peer.SharedWrappingKey;
import dev.countersign.ejb.peer.SiteAnnouncer;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.trust.KeyringRow;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustRows;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.util.Set;

/** Writes the records that a site with peers must publish before it gossips, if they are missing or have changed. */
@ApplicationScoped
class GossipPreparation {
    @Inject
    SiteAnnouncer announcements;

    @Inject
    SharedWrappingKey wrappingKey;

    @Inject
    Site site;

    @Inject
    PolicyReplication policies;

    @Inject
    RecordedEntryReplication recordedEntries;

    void run(TrustEdit edit) {
        Set<String> removed = announcements.update(edit).removed();
        wrappingKey.offer(edit);
        policies.restore(edit);
        recordedEntries.restore(edit);
        for (Keyring keyring : edit.trust().keyrings()) {
            String driver = keyring.rotation().settings().site();
            if (driver == null || removed.contains(driver)) {
                claim(edit, keyring);
            }
        }
    }

    /** One site drives a keyring's rotations. Until another is named, it is the one that last changed the keyring. */
    private void claim(TrustEdit edit, Keyring keyring) {
        if (TrustRows.find(edit.em(), KeyringRow.class, keyring.name())
                .filter(row -> row.stamp().origin().equals(site.id()))
                .isPresent()) {
            RotationState rotation = keyring.rotation();
            edit.apply(TrustChange.put(keyring.withRotation(
                    rotation.withSettings(rotation.settings().drivenBy(site.id())))));
        }
    }
}
