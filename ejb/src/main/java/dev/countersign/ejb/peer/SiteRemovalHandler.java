package dev.countersign.ejb.peer;

import dev.countersign.core.gossip.TrustMerge;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.RotationSettings;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustMergedEvent;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Removes a site at all sites, and replaces the secrets that it knew. */
@ApplicationScoped
class SiteRemovalHandler {
    @Inject
    SharedWrappingKey wrappingKey;

    @Inject
    Site site;

    void remove(TrustEdit edit, String id, boolean knewSecrets) {
        Optional<PeerRow> row = PeerRow.find(edit.em(), id);
        String fingerprint = row.map(found -> found.peer().identity())
                .map(SiteIdentity::fingerprint)
                .orElse(null);
        row.ifPresent(edit.em()::remove);
        ReplicatedRecords.write(edit, SiteRemoval.PREFIX + id, new SiteRemoval(true, fingerprint));
        if (edit.trust().isListed(id)) {
            edit.apply(new TrustChange.OfAllowlist(id, false));
        }

        if (knewSecrets) {
            wrappingKey.replace(edit, Secret.random(), "site " + id + " was removed");
            for (Keyring keyring : edit.trust().keyrings()) {
                RotationSettings settings = keyring.rotation().settings();
                Keyring driven = id.equals(settings.site())
                        ? keyring.withRotation(keyring.rotation().withSettings(settings.drivenBy(site.id())))
                        : keyring;
                edit.apply(TrustChange.put(driven.compromise(edit.now())));
            }
        }
        edit.auditAll(
                "peer.remove",
                id,
                knewSecrets
                        ? "the wrapping key is replaced, and every keyring starts a rotation"
                        : "it never had keys pinned",
                Peer.changes(row.map(PeerRow::peer).orElse(null), null));
    }

    /** Readmits a removed site. Its old keys stay blocked, unless they are the ones that are pinned again. */
    void undo(TrustEdit edit, String id, @Nullable SiteIdentity keys) {
        ReplicatedRecords.find(edit.em(), SiteRemoval.PREFIX + id, SiteRemoval.class)
                .ifPresent(removal -> {
                    boolean same = keys != null && keys.fingerprint().equals(removal.fingerprint());
                    ReplicatedRecords.write(
                            edit, SiteRemoval.PREFIX + id, new SiteRemoval(false, same ? null : removal.fingerprint()));
                });
    }

    /** Until now this site may have given the removed one secrets that the removing site did not know of. */
    void follow(@Observes TrustMergedEvent merged) {
        TrustEdit edit = merged.edit();
        merged.under(SiteRemoval.PREFIX, SiteRemoval.class)
                .forEach((id, removal) -> PeerRow.find(edit.em(), id)
                        .filter(row -> removal.shutsOut(row.peer().identity()))
                        .ifPresent(row -> {
                            String reason = "site " + id + " was removed";
                            edit.em().remove(row);
                            edit.audit("peer.remove", id, "at another site", Peer.changes(row.peer(), null));
                            if (row.peer().identity() != null) {
                                wrappingKey.replaceUnlessNew(merged, reason);
                                merged.before()
                                        .keyrings()
                                        .forEach(keyring -> TrustMerge.rotateIfExposed(
                                                edit.trustState(), keyring, reason, edit.now()));
                            }
                        }));
    }
}
