package dev.countersign.ejb.peer;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.trust.SiteIds;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Caches the {@link SiteMap}, and reloads it on the first use after a change. */
@ApplicationScoped
public class SiteMapCache implements SiteIds {
    private record Cached(long revision, SiteMap map) {}

    private volatile @Nullable Cached cached;

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    Site site;

    public SiteMap map() {
        return current(() -> database.read(this::read));
    }

    /** As {@link #map()}, for a caller that has a connection already and has changed no peer. */
    public SiteMap map(EntityManager em) {
        return current(() -> read(em));
    }

    private SiteMap current(Supplier<SiteMap> reader) {
        long revision = store.revision().number();
        Cached known = cached;
        if (known == null || known.revision() != revision) {
            known = new Cached(revision, reader.get());
            cached = known;
        }
        return known.map();
    }

    /** As a transaction sees it. */
    SiteMap read(EntityManager em) {
        return SiteMap.read(em, site.id());
    }

    @Override
    public Set<String> siteIds(EntityManager em) {
        SiteMap map = read(em);
        Set<String> ids = new HashSet<>(SiteMap.removed(em));
        ids.add(map.self());
        ids.addAll(map.peers().keySet());
        ids.addAll(map.members());
        return ids;
    }

    /** Sites share the allowlist and the revocations with nodes, but only an admin decides about a site. */
    public void requireAdminIfSite(Actor actor, EntityManager em, String id) {
        if (!actor.role().includes(Role.ADMIN) && siteIds(em).contains(id)) {
            actor.require(Role.ADMIN, Text.quote(id) + " is a site, so this");
        }
    }

    /** Refuses a new node the id of a peer, with which it would share its place on the allowlist and any revocation. */
    public void requireNoPeerOfNewNode(TrustEdit edit, String field, String id) {
        if (edit.trust().node(id).isEmpty() && PeerRow.find(edit.em(), id).isPresent()) {
            throw idOfPeer(field, id);
        }
    }

    public static ProblemException idOfPeer(String field, String id) {
        return ProblemException.invalid(field, Text.quote(id) + " is the id of a peer. Give the node another id.");
    }

    /** A site that messages may be sealed to. */
    public Optional<Peer> findAdmitted(String id) {
        return Optional.ofNullable(map().peers().get(id))
                .filter(peer -> peer.identity() != null && SiteMap.isAllowed(id, store.snapshot()));
    }

    public Peer admitted(String id) {
        return findAdmitted(id).orElseThrow(() -> notAdmitted(id));
    }

    /** The site's row, if under the lock on trust it still has these keys and is on the allowlist. */
    public static Optional<PeerRow> admitted(TrustEdit edit, SiteIdentity site) {
        return PeerRow.find(edit.em(), site.id())
                .filter(row -> site.equals(row.peer().identity()) && SiteMap.isAllowed(site.id(), edit.trust()));
    }

    public static ProblemException notAdmitted(String id) {
        return ProblemException.forbidden(
                "Site " + Text.quote(id) + " must be both a peer and on the allowlist, and not be revoked.");
    }
}
