package dev.countersign.ejb.peer;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.trust.ReplicatedRecords;
import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * All sites as this one knows them at one revision.
 *
 * @param announced the other sites' announcements
 */
public record SiteMap(String self, Map<String, Peer> peers, Map<String, Announcement> announced, Set<String> removed) {
    public static SiteMap read(EntityManager em, String self) {
        Map<String, Peer> peers = new TreeMap<>();
        PeerRow.all(em).stream().map(PeerRow::peer).forEach(peer -> peers.put(peer.id(), peer));
        if (peers.isEmpty()) {
            return new SiteMap(self, Map.of(), Map.of(), Set.of());
        }
        Set<String> removed = removed(em);
        Map<String, Announcement> announced = ReplicatedRecords.under(em, Announcement.PREFIX, Announcement.class);
        announced.keySet().removeIf(id -> id.equals(self) || removed.contains(id));
        return new SiteMap(self, peers, announced, removed);
    }

    public static Set<String> removed(EntityManager em) {
        Map<String, SiteRemoval> removals = ReplicatedRecords.under(em, SiteRemoval.PREFIX, SiteRemoval.class);
        removals.values().removeIf(removal -> !removal.removed());
        return removals.keySet();
    }

    public static boolean isAllowed(String site, TrustSnapshot trust) {
        return trust.allowlist().contains(site) && !trust.revoked().contains(site);
    }

    /** Whether the id is this site's, a peer's, or that of a site which a peer has announced. */
    public boolean isSite(String id) {
        return id.equals(self) || peers.containsKey(id) || members().contains(id);
    }

    public boolean isAlone() {
        return peers.isEmpty();
    }

    /** The other sites whose keys any site has pinned, which are those that may have secrets. */
    public Set<String> members() {
        Set<String> members = new TreeSet<>(announced.keySet());
        announced.values().forEach(site -> members.addAll(site.pinned()));
        members.addAll(ids(peer -> peer.identity() != null));
        members.removeIf(id -> id.equals(self) || removed.contains(id));
        return members;
    }

    /** The other sites that count towards a majority, live or not. */
    public Set<String> configured() {
        Set<String> configured = members();
        configured.addAll(ids(peer -> !peer.absent()));
        return configured;
    }

    /** Refuses an administrator's input that names neither this site nor another. */
    public void requireKnown(String field, String site) {
        Set<String> known = configured();
        known.add(self);
        if (!known.contains(site)) {
            throw ProblemException.invalid(
                    field,
                    "There is no site " + Text.quote(site) + ". The sites are: " + String.join(", ", known) + ".");
        }
    }

    /** The sites that this one calls. */
    public List<String> links() {
        return ids(Peer::isLinked);
    }

    /** Whether a site says that it calls this one. */
    public boolean isCalledBy(String site) {
        Announcement said = announced.get(site);
        return said != null && said.links().contains(self);
    }

    List<String> ids(Predicate<Peer> wanted) {
        return peers.values().stream().filter(wanted).map(Peer::id).toList();
    }
}
