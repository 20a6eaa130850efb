package dev.countersign.ejb.peer.quorum;

import dev.countersign.core.ProblemException;
import dev.countersign.core.gossip.SyncCursors;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.quorum.SiteMode;
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.ejb.peer.SiteMap;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.peer.SiteRoute;
import dev.countersign.ejb.peer.SiteSettings;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.replay.InstanceReplayStore;
import dev.countersign.ejb.trust.AllowlistRow;
import dev.countersign.ejb.trust.NodeRow;
import dev.countersign.ejb.trust.TrustRows;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Typed;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Wraps the local replay store, and also claims a nonce at the signer's home site if the policy asks for that. */
@ApplicationScoped
@Typed(HomeSiteReplayStore.class)
public class HomeSiteReplayStore implements ReplayStore {
    /** The home site's answer. */
    record Claimed(ClaimResult result) {}

    private record Homes(long revision, Map<String, String> byScope) {}

    private static final Logger LOG = Logger.getLogger(HomeSiteReplayStore.class.getName());

    private final Set<String> silent = ConcurrentHashMap.newKeySet();
    private volatile Homes homes = new Homes(SyncCursors.NOTHING, new ConcurrentHashMap<>());

    @Inject
    InstanceReplayStore local;

    @Inject
    SiteSettings settings;

    @Inject
    SiteMapCache sites;

    @Inject
    PeerRequestClient peerRequests;

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Override
    public ClaimResult claim(NonceClaim claim) {
        return local.claim(claim);
    }

    /** It is claimed here too, since a nonce's scope includes the policies that claim only here. */
    @Override
    public ClaimResult claim(NonceClaim claim, NonceHome where) {
        ClaimResult here = local.claim(claim);
        if (where != NonceHome.HOME_SITE
                || here != ClaimResult.FIRST_SIGHT
                || !settings.mode().includes(SiteMode.FORWARDING)) {
            return here;
        }
        try {
            SiteMap map = sites.map();
            String home = map.isAlone() ? map.self() : homeOf(claim.scope(), map);
            return home.equals(map.self()) ? here : claimAt(home, claim);
        } catch (ProblemException e) {
            return ClaimResult.UNAVAILABLE;
        }
    }

    @Override
    public Optional<Instant> roomAt(String scope) {
        return local.roomAt(scope);
    }

    @Override
    public boolean ready() {
        return local.ready();
    }

    @Override
    public Optional<String> obstacle() {
        return local.obstacle();
    }

    public Claimed answer(NonceClaim claim) {
        ClaimResult result = local.claim(claim);
        return new Claimed(
                result == ClaimResult.POSSIBLY_FORGOTTEN && !local.ready() ? ClaimResult.UNAVAILABLE : result);
    }

    private ClaimResult claimAt(String home, NonceClaim claim) {
        try {
            Claimed claimed = peerRequests.ask(home, SiteRoute.NONCES, claim, Claimed.class);
            silent.remove(home);
            return claimed.result();
        } catch (ProblemException e) {
            if (silent.add(home)) {
                LOG.warning("Requests whose nonces are claimed at their home site get 503. " + e.getMessage());
            }
            throw e;
        }
    }

    private String homeOf(String scope, SiteMap map) {
        long revision = store.revision().number();
        Homes known = homes;
        if (known.revision() != revision) {
            known = new Homes(revision, new ConcurrentHashMap<>());
            homes = known;
        }
        return known.byScope()
                .computeIfAbsent(
                        scope,
                        unused -> database.read(em -> founder(em, scope))
                                .filter(site ->
                                        !site.isEmpty() && !map.removed().contains(site))
                                .orElseGet(() -> Stream.concat(Stream.of(map.self()), map.members().stream())
                                        .min(Comparator.naturalOrder())
                                        .orElseThrow()));
    }

    /** The home site: the one that drives a keyring, or where a node got its keys. Every site computes the same. */
    private Optional<String> founder(EntityManager em, String scope) {
        String name = scope.substring(scope.indexOf('/') + 1);
        if (scope.equals(NonceClaim.ofKeyring(name))) {
            return store.snapshot()
                    .keyring(name)
                    .map(keyring -> keyring.rotation().settings().site());
        }
        return Stream.of(NodeRow.class, AllowlistRow.class)
                .flatMap(table -> TrustRows.find(em, table, name).stream())
                .findFirst()
                .map(row -> row.lineage().basis().origin());
    }
}
