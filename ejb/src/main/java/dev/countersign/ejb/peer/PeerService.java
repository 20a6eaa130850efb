package dev.countersign.ejb.peer;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.trust.AllowlistRow;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.EntityManager;
import java.net.URI;
import java.time.Clock;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Administers peers. A peer gets every secret, so only an administrator adds one. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class PeerService {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    SiteMapCache sites;

    @Inject
    SiteRemovalHandler removals;

    @Inject
    Site site;

    @Inject
    SiteSettings settings;

    @Inject
    Clock clock;

    @RequiresRole(Role.VIEWER)
    public Page<PeerView> list(Actor actor, PageRequest page) {
        return database.read(em -> page.of(
                        em.createQuery("from PeerRow where id > :after order by id", PeerRow.class)
                                .setParameter("after", page.after()),
                        row -> row.peer().id())
                .map(row -> view(em, row)));
    }

    @RequiresRole(Role.VIEWER)
    public PeerView get(Actor actor, String id) {
        return database.read(em -> PeerRow.find(em, id).map(row -> view(em, row)))
                .orElseThrow(() -> ProblemException.notFound("peer", id));
    }

    /** Pins a site's keys and sets its address. It does not allowlist it. */
    @RequiresRole(Role.ADMIN)
    public PeerView put(Actor actor, String id, PeerSpec spec) {
        return put(actor, id, spec, null);
    }

    /** As above. If {@code allowlisted} is given, the id is put on the allowlist or taken off: a deleted node's may still be there. */
    @RequiresRole(Role.ADMIN)
    public PeerView put(Actor actor, String id, PeerSpec spec, @Nullable Boolean allowlisted) {
        if (Names.nodeId("id", id).equals(site.id())) {
            throw ProblemException.invalid(
                    "id",
                    Text.quote(id)
                            + " is this site's own id. Give each site its own COUNTERSIGN_SITE_ID before its first start.");
        }
        URI url = spec.url() == null ? null : PeerSpec.address(spec.url());
        Optional<SiteIdentity> keys = spec.identity(id);
        store.change(actor, edit -> {
            Peer known = PeerRow.find(edit.em(), id).map(PeerRow::peer).orElse(null);
            if (known == null && edit.trust().node(id).isPresent()) {
                throw ProblemException.invalid(
                        "id",
                        "A node has the id " + Text.quote(id)
                                + ", and allowlisting or revoking one would do the same to the other. Delete that node, or give the site another id.");
            }
            PeerRow row = PeerRow.edit(edit, id);
            Peer before = row.peer();
            row.link(PeerSource.HAND, url);
            keys.filter(given -> !given.equals(before.identity())).ifPresent(row::pin);
            SiteIdentity pinned = row.peer().identity();
            removals.undo(edit, id, pinned);
            if (!row.peer().equals(before)) {
                edit.audit(
                        "peer.put",
                        id,
                        "url " + Objects.toString(url, "none") + ", fingerprint "
                                + (pinned == null ? "none" : pinned.fingerprint()),
                        Peer.changes(known, row.peer()));
            }
            if (allowlisted != null) {
                AllowlistRow.set(edit, id, allowlisted);
            }
        });
        return get(actor, id);
    }

    /** Lifts a site's revocation at every site. Its keys and its place on the allowlist stay as they are. */
    @RequiresRole(Role.ADMIN)
    public void restore(Actor actor, String id) {
        store.change(actor, edit -> {
            if (!sites.read(edit.em()).isSite(id)) {
                throw ProblemException.notFound("peer", id);
            }
            if (edit.trust().revoked().contains(id)) {
                if (edit.trust().node(id).isPresent()) {
                    throw ProblemException.conflict("A node has the id " + Text.quote(id)
                            + " too, and would get its access back. Delete that node first.");
                }
                edit.apply(new TrustChange.OfRevocation(id, false));
                edit.audit("peer.restore", id, "");
            }
        });
    }

    /** Whether any site has pinned its keys, so that it may know every secret. */
    @RequiresRole(Role.VIEWER)
    public boolean knowsSecrets(Actor actor, String id) {
        return database.read(em -> sites.read(em).members().contains(id));
    }

    /** Removes the site from all sites. If it {@link #knowsSecrets}, the wrapping key is replaced and every keyring starts a rotation. */
    @RequiresRole(Role.ADMIN)
    public void remove(Actor actor, String id) {
        store.change(actor, edit -> {
            SiteMap map = sites.read(edit.em());
            boolean member = map.members().contains(id);
            if (!member && !map.peers().containsKey(id)) {
                throw ProblemException.notFound("peer", id);
            }
            removals.remove(edit, id, member);
        });
    }

    private PeerView view(EntityManager em, PeerRow row) {
        return PeerView.of(row, store.snapshot(), sites.map(em), settings.interval(), clock.instant());
    }
}
