package dev.countersign.ejb.fleet.node;

import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.heartbeat.PresenceRow;
import dev.countersign.ejb.fleet.heartbeat.PresenceStore;
import dev.countersign.ejb.fleet.heartbeat.PresenceView;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.listing.ListingPage;
import dev.countersign.ejb.platform.listing.ListingQuery;
import dev.countersign.ejb.platform.listing.ListingRequest;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.trust.AllowlistRow;
import dev.countersign.ejb.trust.NodeRow;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Searches, sorts and pages nodes and the allowlist for the console. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class NodeListing {
    private static final int FEW = 500;
    private static final int SHORTEST_FINGERPRINT = 6;
    private static final String NOT_REVOKED = " not in (select v.id from RevocationRow v where v.deleted = false)";

    /**
     * One id on the allowlist.
     *
     * @param status absent for an id that is neither a node nor revoked
     */
    public record AllowedId(
            String id,
            Instant since,
            boolean known,
            @Nullable NodeStatus status) {}

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    PresenceStore presences;

    @Inject
    FleetCounter counter;

    @Inject
    Clock clock;

    /** Sorts by {@code id}, {@code heartbeat} or {@code clock}. */
    @RequiresRole(Role.VIEWER)
    public ListingPage<NodeView> nodes(
            Actor actor,
            String search,
            @Nullable NodeStatus status,
            @Nullable NodeCondition condition,
            ListingRequest request) {
        boolean joined = (condition != null && condition.needsJoin())
                || Set.of("heartbeat", "clock").contains(request.sort());
        ListingQuery<NodeRow> query = new ListingQuery<>(
                        NodeRow.class, joined ? "left join PresenceRow p on p.node = r.id" : "")
                .where("r.deleted = false")
                .column("id", "r.id")
                .column("heartbeat", "coalesce(p.lastSeen, datetime 1970-01-01 00:00:00)", "r.id")
                .column("clock", "coalesce(abs(p.clockOffsetMillis), -1)", "r.id")
                .usually("id", false);
        narrow(query, search);
        if (status != null) {
            query.where(
                    switch (status) {
                        case PENDING -> "r.pending = true and r.id" + NOT_REVOKED;
                        // Not "= false", for which H2 would take the index of pending nodes, and sort them all.
                        case ACTIVE -> "r.pending <> true and r.id" + NOT_REVOKED;
                        case REVOKED -> "r.id in (select v.id from RevocationRow v where v.deleted = false)";
                    });
        }
        if (condition != null) {
            query.where(condition.filter()).where("r.id" + NOT_REVOKED);
        }
        return database.read(em -> {
            ListingPage<NodeRow> rows = query.page(em, request);
            TrustSnapshot trust = store.snapshot();
            Map<String, PresenceRow> heard =
                    presences.rows(em, rows.items().stream().map(NodeRow::id).toList());
            return rows.map(row -> NodeView.of(
                    row,
                    trust,
                    Optional.ofNullable(heard.get(row.id()))
                            .map(presence -> PresenceView.of(presence, trust, clock.instant()))
                            .orElse(null),
                    null,
                    null));
        });
    }

    /** The database would read every node to find a few, so those are looked up in the snapshot. */
    private void narrow(ListingQuery<NodeRow> query, String search) {
        if (search.isEmpty()) {
            return;
        }
        String wanted = search.toLowerCase(Locale.ROOT);
        List<String> found = store.snapshot().nodes().stream()
                .filter(node -> holds(node.id(), wanted)
                        || holds(node.role(), wanted)
                        || holds(node.keyring(), wanted)
                        || hasFingerprint(node, search))
                .map(Node::id)
                .limit(FEW + 1)
                .toList();
        if (found.size() <= FEW) {
            query.where("r.id in ?", found);
        } else {
            query.search(search, "r.id", "r.role", "r.keyring");
        }
    }

    /** The table shows a fingerprint's start and an ellipsis. A few characters would match keys by chance. */
    private static boolean hasFingerprint(Node node, String search) {
        String part = search.replace("…", "");
        NodeKey key = node.publicKey();
        return key != null
                && part.length() >= SHORTEST_FINGERPRINT
                && key.fingerprint().contains(part);
    }

    private static boolean holds(@Nullable String text, String lowerCase) {
        return text != null && text.toLowerCase(Locale.ROOT).contains(lowerCase);
    }

    /** Sorts by {@code id} or {@code since}. */
    @RequiresRole(Role.VIEWER)
    public ListingPage<AllowedId> allowlist(Actor actor, String search, ListingRequest request) {
        TrustSnapshot trust = store.snapshot();
        return database.read(em -> new ListingQuery<>(AllowlistRow.class)
                .where("r.deleted = false")
                .search(search, "r.id")
                .column("id", "r.id")
                .column("since", "r.stampTime", "r.id")
                .usually("id", false)
                .page(em, request)
                .map(row -> new AllowedId(
                        row.id(),
                        row.stamp().instant(),
                        trust.node(row.id()).isPresent(),
                        trust.revoked().contains(row.id())
                                ? NodeStatus.REVOKED
                                : trust.node(row.id()).map(trust::status).orElse(null))));
    }

    @RequiresRole(Role.VIEWER)
    public FleetCounts counts(Actor actor) {
        return counter.counts();
    }
}
