package dev.countersign.ejb.gossip.discovery;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.core.Text;
import dev.countersign.core.json.Json;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.ejb.peer.KemInfo;
import dev.countersign.ejb.peer.Peer;
import dev.countersign.ejb.peer.PeerHttp;
import dev.countersign.ejb.peer.PeerRow;
import dev.countersign.ejb.peer.PeerSource;
import dev.countersign.ejb.peer.SiteRoute;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.platform.site.StartedEvent;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Sends and handles {@code register-kem}, by which a site authenticated by Kerberos pins its own keys at a peer. */
@ApplicationScoped
public class KerberosRegistration {
    public static final int MAX_BYTES = 16 << 10;

    private static final Logger LOG = Logger.getLogger(KerberosRegistration.class.getName());

    private final Set<String> settled = ConcurrentHashMap.newKeySet();
    private final Map<String, String> problems = new ConcurrentHashMap<>();
    private volatile @Nullable SpnegoAuthenticator spnego;

    @Inject
    Settings settings;

    @Inject
    Site site;

    @Inject
    SiteKeyStore siteKeys;

    @Inject
    TrustStore store;

    @Inject
    PeerHttp http;

    @Inject
    Database database;

    @Inject
    PeerDiscovery discovery;

    void load(@Observes StartedEvent started) {
        spnego = SpnegoAuthenticator.from(settings, site.id()).orElse(null);
    }

    /** Pins the keys in a peer's request. */
    public void accept(@Nullable String authorization, byte[] body, String source) {
        SpnegoAuthenticator ours = spnego;
        if (ours == null) {
            throw ProblemException.unauthenticated(
                    "This site has no keytab. Pin the keys by hand, with 'countersign sites bootstrap'.");
        }
        String principal = ours.authenticate(Objects.toString(authorization, ""), body);
        SiteIdentity keys = Json.LENIENT.read(body, KemInfo.class).identity();
        if (!principal.equals(ours.principalOf(keys.id()))) {
            throw ProblemException.forbidden("Only " + Text.quote(ours.principalOf(keys.id()))
                    + " may register this site, not " + Text.quote(principal) + ".");
        }
        // A neighbour may call before the first query, and could not try again for a minute.
        if (discovery.isPending()) {
            discovery.readIfDue();
        }
        store.change(new Actor(principal, Role.VIEWER, source), edit -> {
            Peer peer = PeerRow.find(edit.em(), keys.id())
                    .map(PeerRow::peer)
                    .filter(KerberosRegistration::isChosen)
                    .orElseThrow(() -> ProblemException.forbidden(
                            "Site " + Text.quote(keys.id()) + " is not a peer of this site, by hand or by topology."));
            PeerRow row = PeerRow.edit(edit, keys.id());
            row.pin(keys);
            edit.audit(
                    "peer.register",
                    keys.id(),
                    "fingerprint " + keys.fingerprint() + ", was "
                            + (peer.identity() == null
                                    ? "none"
                                    : peer.identity().fingerprint()),
                    Peer.changes(peer, row.peer()));
        });
    }

    /**
     * Registers with a peer that is new or has refused us, at most once a minute. A failure is only logged, since the
     * peer may have our keys by hand.
     */
    public void offer(Peer peer, boolean refused) {
        SpnegoAuthenticator ours = spnego;
        if (ours == null) {
            if (refused || peer.identity() == null) {
                warn(peer, "there is no COUNTERSIGN_KEYTAB. Pin the keys by hand, with 'countersign sites bootstrap'.");
            }
            return;
        }
        // Without its keys we cannot learn whether it has lost ours, and only our call makes it send its own.
        boolean needed = refused || peer.identity() == null;
        if ((!needed && settled.contains(peer.id())) || !takeTurn(peer.id(), needed)) {
            return;
        }
        try {
            byte[] body = Json.LENIENT.bytes(KemInfo.of(siteKeys.keys().identity()));
            http.call(
                    HttpRequest.newBuilder(SiteRoute.REGISTER_KEM.at(peer))
                            .header("Authorization", ours.authorization(ours.principalOf(peer.id()), body))
                            .header("Content-Type", "application/json")
                            .POST(HttpRequest.BodyPublishers.ofByteArray(body)),
                    PeerHttp.BRIEF);
            store.change(
                    Actor.SYSTEM, edit -> PeerRow.find(edit.em(), peer.id()).ifPresent(row -> row.setRegistered(true)));
            problems.remove(peer.id());
        } catch (ProblemException e) {
            warn(peer, e.getMessage());
        }
    }

    /** Why this instance could not register with the peers that it still cannot gossip with. */
    public List<String> problems() {
        return new TreeMap<>(problems)
                .entrySet().stream()
                        .filter(problem -> database.read(em -> PeerRow.find(em, problem.getKey()))
                                .filter(row -> row.isBehind() || row.peer().identity() == null)
                                .isPresent())
                        .map(Map.Entry::getValue)
                        .toList();
    }

    /** A site known only from gossip, or a former neighbour, may not replace its keys. */
    private static boolean isChosen(Peer peer) {
        return peer.source() == PeerSource.HAND || (peer.source() == PeerSource.TOPOLOGY && peer.url() != null);
    }

    private boolean takeTurn(String peer, boolean needed) {
        return store.edit(
                Actor.SYSTEM,
                edit -> PeerRow.find(edit.em(), peer)
                        .map(row -> {
                            if (row.isRegistered() && !needed) {
                                settled.add(peer);
                                return false;
                            }
                            return row.takeRegistrationTurn(edit.now());
                        })
                        .orElse(false));
    }

    private void warn(Peer peer, String why) {
        String message = "This site cannot register its keys with site " + Text.quote(peer.id()) + ": " + why;
        if (!message.equals(problems.put(peer.id(), message))) {
            LOG.warning(message);
        }
    }
}
