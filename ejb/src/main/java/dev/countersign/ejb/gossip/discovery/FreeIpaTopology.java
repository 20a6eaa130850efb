package dev.countersign.ejb.gossip.discovery;

import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.SearchResultEntry;
import com.unboundid.ldap.sdk.SearchScope;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.peer.Peer;
import dev.countersign.ejb.peer.PeerRow;
import dev.countersign.ejb.peer.PeerSource;
import dev.countersign.ejb.peer.SiteMap;
import dev.countersign.ejb.security.directory.DirectoryException;
import dev.countersign.ejb.security.directory.DirectoryStep;
import dev.countersign.ejb.trust.TrustEdit;
import java.net.URI;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;

/** FreeIPA's replication agreements: for each host, the hosts that it shares a segment with, in any suffix. */
record FreeIpaTopology(Map<String, Set<String>> neighbours) {
    private static final String LEFT = "ipaReplTopoSegmentLeftNode";
    private static final String RIGHT = "ipaReplTopoSegmentRightNode";

    /** A host name goes into a URL and a principal, so it must be nothing more than a host name. */
    private static final Pattern HOST =
            Pattern.compile("(?=.{1,128}$)([a-z0-9]([a-z0-9-]*[a-z0-9])?\\.)*[a-z]([a-z0-9-]*[a-z0-9])?");

    static FreeIpaTopology read(LDAPConnection connection, String suffix) throws DirectoryException {
        String base = "cn=topology,cn=ipa,cn=etc," + suffix;
        Map<String, Set<String>> neighbours = new TreeMap<>();
        try {
            for (SearchResultEntry segment : connection
                    .search(base, SearchScope.SUB, Filter.createPresenceFilter(LEFT), LEFT, RIGHT)
                    .getSearchEntries()) {
                String left = host(segment, LEFT);
                String right = host(segment, RIGHT);
                if (HOST.matcher(left).matches() && HOST.matcher(right).matches() && !left.equals(right)) {
                    neighbours.computeIfAbsent(left, unused -> new TreeSet<>()).add(right);
                    neighbours.computeIfAbsent(right, unused -> new TreeSet<>()).add(left);
                }
            }
        } catch (LDAPException e) {
            throw new DirectoryException(
                    DirectoryStep.SETTINGS, "Cannot read " + base + ". Check COUNTERSIGN_TOPOLOGY_SUFFIX.", e);
        }
        return new FreeIpaTopology(neighbours);
    }

    Set<String> of(String host) {
        return neighbours.getOrDefault(host, Set.of());
    }

    boolean has(String host) {
        return neighbours.containsKey(host);
    }

    /** Makes this site's neighbours its peers, and removes former ones. Changes made by hand stay. */
    void applyTo(TrustEdit edit, String self, Function<String, URI> address) {
        Set<String> removed = SiteMap.removed(edit.em());
        of(self).stream().filter(host -> !removed.contains(host)).forEach(host -> add(edit, host, address.apply(host)));
        for (PeerRow row : PeerRow.all(edit.em())) {
            if (row.peer().source() == PeerSource.TOPOLOGY
                    && !of(self).contains(row.peer().id())) {
                drop(edit, row);
            }
        }
    }

    private static void add(TrustEdit edit, String host, URI url) {
        Optional<Peer> known = PeerRow.find(edit.em(), host).map(PeerRow::peer);
        if (known.filter(peer -> peer.source() == PeerSource.HAND || url.equals(peer.url()))
                .isPresent()) {
            return;
        }
        PeerRow row = PeerRow.edit(edit, host);
        row.link(PeerSource.TOPOLOGY, url);
        // Also if a peer has listed it first, since that peer may be gone when the host leaves.
        row.setListed(true);
        edit.audit("peer.discover", host, "url " + url, Peer.changes(known.orElse(null), row.peer()));
        if (!edit.trust().isListed(host)) {
            edit.apply(TrustChange.allow(host));
            edit.audit("allowlist.add", host, "it is a neighbour in the topology");
        }
    }

    /** A host that is still some other host's neighbour stays on the allowlist, which all sites share. */
    private void drop(TrustEdit edit, PeerRow row) {
        Peer peer = row.peer();
        if (row.isListed() && !has(peer.id())) {
            row.setListed(false);
            if (edit.trust().isListed(peer.id())) {
                edit.apply(new TrustChange.OfAllowlist(peer.id(), false));
                edit.audit("allowlist.remove", peer.id(), "it has left the topology");
            }
        }
        if (peer.url() != null) {
            PeerRow.edit(edit, peer.id()).link(PeerSource.TOPOLOGY, null);
            edit.audit(
                    "peer.unlink",
                    peer.id(),
                    "it is no longer a neighbour in the topology",
                    Peer.changes(peer, row.peer()));
            if (peer.identity() == null) {
                edit.em().remove(row);
            }
        }
    }

    private static String host(SearchResultEntry segment, String attribute) {
        return Objects.toString(segment.getAttributeValue(attribute), "")
                .strip()
                .toLowerCase(Locale.ROOT);
    }
}
