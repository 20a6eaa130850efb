package dev.countersign.ejb.gossip;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Digests;
import dev.countersign.core.Text;
import dev.countersign.core.gossip.SyncCursors;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.quorum.SiteMode;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.fleet.ticket.TicketRow;
import dev.countersign.ejb.gossip.discovery.KerberosRegistration;
import dev.countersign.ejb.gossip.discovery.PeerDiscovery;
import dev.countersign.ejb.peer.InboundMessages;
import dev.countersign.ejb.peer.Peer;
import dev.countersign.ejb.peer.PeerRow;
import dev.countersign.ejb.peer.PeerView;
import dev.countersign.ejb.peer.SiteMap;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.peer.SiteSettings;
import dev.countersign.ejb.peer.WrappingKeyService;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.trust.TimestampedChange;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Reports the state of all sites to administrators. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class SiteService {
    /** Two sites have converged when these are equal. */
    public record Digest(String trust, String wrappingKey) {}

    @Inject
    SiteMapCache sites;

    @Inject
    SiteKeyStore siteKeys;

    @Inject
    SiteSettings settings;

    @Inject
    WrappingKeyService wrappingKeys;

    @Inject
    InboundMessages inbound;

    @Inject
    PeerDiscovery discovery;

    @Inject
    KerberosRegistration registrations;

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    Clock clock;

    @RequiresRole(Role.VIEWER)
    public SitesView get(Actor actor) {
        SiteMap map = sites.map();
        Map<String, List<String>> links = new TreeMap<>();
        map.configured().forEach(id -> links.put(id, List.of()));
        map.announced()
                .forEach((id, site) -> links.put(
                        id,
                        site.links().stream()
                                .filter(link -> !map.removed().contains(link))
                                .toList()));
        links.put(map.self(), map.links());
        return new SitesView(
                map.self(),
                siteKeys.keys().identity().fingerprint(),
                settings.mode(),
                wrappingKeys.get(actor),
                database.read(em -> PeerRow.all(em).stream()
                        .map(row -> PeerView.of(row, store.snapshot(), map, settings.interval(), clock.instant()))
                        .toList()),
                links,
                inbound.refusals(),
                warnings(map));
    }

    /** Reads all of trust, so it is for a check and not for polling. */
    @RequiresRole(Role.VIEWER)
    public Digest digest(Actor actor) {
        String entries = database.read(em -> store.since(em, SyncCursors.NOTHING)).stream()
                // A site of the first release has no entries for join rules or suspensions, and its digest must still
                // agree.
                .filter(entry -> !entry.change().removes() && !entry.change().travelsInRecord())
                .map(SiteService::line)
                .sorted()
                .collect(Collectors.joining("\n"));
        return new Digest(
                Digests.sha256Hex(entries.getBytes(UTF_8)),
                wrappingKeys.get(actor).id());
    }

    /** A merge may change a keyring's versions and a node's key without a new timestamp. */
    private static String line(TimestampedChange entry) {
        Object merged = "";
        if (entry.change() instanceof TrustChange.OfKeyring of && of.keyring() != null) {
            merged = of.keyring().versions().stream()
                    .map(version -> version.id() + " " + version.state())
                    .toList();
        } else if (entry.change() instanceof TrustChange.OfNode of && of.node() != null) {
            merged = of.node().publicKey() != null;
        }
        return entry.change().getClass().getSimpleName() + " " + entry.change().key() + " " + entry.stamp() + " "
                + merged;
    }

    private List<String> warnings(SiteMap map) {
        List<String> warnings = new ArrayList<>();
        discovery.problem().ifPresent(warnings::add);
        warnings.addAll(registrations.problems());
        map.announced().forEach((id, site) -> {
            Peer peer = map.peers().get(id);
            if (site.mode() != settings.mode()) {
                warnings.add(
                        "Site " + Text.quote(id) + " is in mode " + site.mode().label() + ", and this site in "
                                + settings.mode().label() + ". Give all the same COUNTERSIGN_SITE_MODE.");
            }
            if (peer != null && peer.identity() != null && !site.identity().equals(peer.identity())) {
                warnings.add(
                        "Site " + Text.quote(id) + " announces other keys than those pinned here, with fingerprint "
                                + site.identity().fingerprint()
                                + ". If it was set up anew, check that fingerprint there and pin its keys again.");
            }
        });
        if (!map.isAlone() && !settings.mode().includes(SiteMode.FORWARDING)) {
            store.snapshot().policies().stream()
                    .filter(policy -> policy.nonces() == NonceHome.HOME_SITE)
                    .forEach(
                            policy -> warnings.add(
                                    "Policy " + Text.quote(policy.name())
                                            + " claims nonces only at this site, since home sites need COUNTERSIGN_SITE_MODE forwarding or strict."));
        }
        database.read(TicketRow::usedTwice)
                .forEach(node -> warnings.add("A ticket for node " + Text.quote(node)
                        + " was used by two different keys. Unless you know why, revoke the node."));
        return warnings;
    }
}
