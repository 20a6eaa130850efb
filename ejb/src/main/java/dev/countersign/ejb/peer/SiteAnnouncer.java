package dev.countersign.ejb.peer;

import dev.countersign.core.Capabilities;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.TrustEdit;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;

/** Publishes this site's {@link Announcement}, and pins the keys that other sites announce. */
@ApplicationScoped
public class SiteAnnouncer {
    @Inject
    SiteMapCache sites;

    @Inject
    SiteKeyStore siteKeys;

    @Inject
    SiteSettings settings;

    /** Safe to repeat: it writes only what has changed. */
    public SiteMap update(TrustEdit edit) {
        sites.read(edit.em()).announced().forEach((id, site) -> learn(edit, id, site.identity()));
        SiteMap map = sites.read(edit.em());
        ReplicatedRecords.write(
                edit,
                Announcement.PREFIX + map.self(),
                new Announcement(
                        siteKeys.keys().identity(),
                        settings.mode(),
                        map.links(),
                        map.ids(peer -> peer.identity() != null),
                        Capabilities.ALL));
        return map;
    }

    /** Gossip fills in missing keys, and never replaces one. */
    private static void learn(TrustEdit edit, String id, SiteIdentity keys) {
        boolean pinned =
                PeerRow.find(edit.em(), id).map(row -> row.peer().identity()).isPresent();
        if (!pinned
                && keys.id().equals(id)
                && SiteMap.isAllowed(id, edit.trust())
                && ReplicatedRecords.find(edit.em(), SiteRemoval.PREFIX + id, SiteRemoval.class)
                        .filter(removal -> removal.shutsOut(keys))
                        .isEmpty()) {
            PeerRow row = PeerRow.edit(edit, id);
            Peer before = row.peer();
            row.pin(keys);
            edit.audit("peer.learn", id, "fingerprint " + keys.fingerprint(), Peer.changes(before, row.peer()));
        }
    }
}
