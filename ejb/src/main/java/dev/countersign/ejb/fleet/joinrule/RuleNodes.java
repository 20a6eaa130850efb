package dev.countersign.ejb.fleet.joinrule;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Digests;
import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Scope;
import dev.countersign.core.Text;
import dev.countersign.core.gossip.VersionVector;
import dev.countersign.core.join.TicketState;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.joinrule.TokenRefusedException;
import dev.countersign.core.joinrule.Workload;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.ScopeRules;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.ticket.TicketRow;
import dev.countersign.ejb.peer.SiteMap;
import dev.countersign.ejb.platform.database.Batches;
import dev.countersign.ejb.trust.AllowlistRow;
import dev.countersign.ejb.trust.NodeRow;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustRows;
import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Decides whether a join rule may use a node, and creates and allowlists the node at the first join. */
public final class RuleNodes {
    static final int MAX_NODES_PER_RULE = 10_000;

    private static final int IDS_PER_QUERY = 1000;
    private static final String PREFIX = "first-join/";

    /**
     * Says that a rule has admitted a node. Each site writes its own, since two may do so at once.
     *
     * @param born the creations of the node's id until then. A node that is deleted and made again has a later one.
     */
    record FirstJoin(String node, VersionVector born) {}

    private RuleNodes() {}

    /** The nodes that a rule has admitted at any site, and that have not been deleted since. */
    public static Set<String> joined(EntityManager em) {
        return joinedAmong(em, id -> true);
    }

    /** As above, among the wanted ids. Only their rows are read. */
    public static Set<String> joinedAmong(EntityManager em, Predicate<String> wanted) {
        Map<String, VersionVector> born = ReplicatedRecords.under(em, PREFIX, FirstJoin.class).values().stream()
                .filter(join -> wanted.test(join.node()))
                .collect(Collectors.toMap(FirstJoin::node, FirstJoin::born, VersionVector::join));
        Set<String> joined = new HashSet<>();
        for (List<String> ids : Batches.of(born.keySet(), IDS_PER_QUERY)) {
            em
                    .createQuery("from NodeRow where deleted = false and id in :ids", NodeRow.class)
                    .setParameter("ids", ids)
                    .getResultList()
                    .stream()
                    .filter(row -> Objects.requireNonNull(born.get(row.id()))
                            .covers(row.lineage().born()))
                    .forEach(row -> joined.add(row.id()));
        }
        return joined;
    }

    /** Whether the node is ready. It is not if this is the first join. */
    static boolean isReady(EntityManager em, TrustSnapshot trust, SiteMap sites, Workload workload, Instant now)
            throws TokenRefusedException {
        String id = workload.node();
        JoinRule rule = trust.joinRule(workload.rule().name())
                .filter(current -> current.covers(id, workload.matched()))
                .orElseThrow(() -> new TokenRefusedException("rule", "The rule changed during the join."));
        if (trust.revoked().contains(id)) {
            throw refused(id, "is revoked.");
        }
        if (trust.suspensions().containsKey(id)) {
            throw refused(id, "is suspended.");
        }
        if (sites.isSite(id)) {
            throw refused(id, "has the id of a site.");
        }
        NodeRow row = TrustRows.find(em, NodeRow.class, id).orElse(null);
        if (row == null) {
            if (rule.namesNodeByClaim()) {
                requireCreatable(em, trust, rule, id, now);
            }
            return false;
        }
        if (row.node().pending() || row.node().sharedSecretOnly()) {
            throw refused(id, "was registered by a machine that no administrator has checked. Delete it first.");
        }
        boolean joinedBefore = firstJoins(em, id, rule).stream()
                .map(FirstJoin::born)
                .reduce(VersionVector::join)
                .filter(born -> born.covers(row.lineage().born()))
                .isPresent();
        if (rule.namesNodeByClaim() && !joinedBefore) {
            throw refused(id, "exists, and this rule did not create it.");
        }
        // A tombstone says that an administrator took it off.
        if (!trust.allowlist().contains(id) && (joinedBefore || em.find(AllowlistRow.class, id) != null)) {
            throw refused(id, "was taken off the allowlist.");
        }
        return joinedBefore;
    }

    /** The workload chooses this id, so it must not be one that an administrator has set aside, and the number of them is limited. */
    private static void requireCreatable(EntityManager em, TrustSnapshot trust, JoinRule rule, String id, Instant now)
            throws TokenRefusedException {
        if (trust.allowlist().contains(id) && firstJoins(em, id, rule).isEmpty()) {
            throw refused(id, "was put on the allowlist for something else.");
        }
        if (TicketRow.unusedFor(em, id).stream().anyMatch(row -> row.ticket().state(now) == TicketState.OPEN)) {
            throw refused(id, "is named by an open ticket.");
        }
        for (JoinRule other : trust.joinRules()) {
            if (other.node().equals(id)) {
                throw refused(id, "is the node of join rule " + other.name() + ".");
            }
        }
        String pattern = rule.nodePattern();
        if (trust.nodes().stream()
                        .filter(node -> Names.matches(pattern, node.id()))
                        .count()
                >= MAX_NODES_PER_RULE) {
            throw refused(
                    id,
                    "was not created, since " + MAX_NODES_PER_RULE + " nodes match " + pattern
                            + ". Delete those that are no longer used.");
        }
    }

    /** A scope's rule serves a node only while the node has nothing from outside that scope, and limits it as a verifier. */
    static void requireScope(TrustEdit edit, Workload workload, SiteMap sites) throws TokenRefusedException {
        TrustSnapshot trust = edit.trust();
        Scope scope =
                trust.joinRule(workload.rule().name()).map(JoinRule::scope).orElse(null);
        if (scope == null) {
            return;
        }
        TrustChange asIs = TrustChange.put(trust.node(workload.node()).orElseGet(() -> Node.named(workload.node())));
        TrustChange limited;
        try {
            limited = new ScopeRules(List.of(scope), trust, sites::isSite).admit(asIs, trust);
        } catch (ProblemException e) {
            throw new TokenRefusedException("node", "The rule has the scope " + scope + ". " + e.getMessage());
        }
        if (!limited.equals(asIs)) {
            edit.apply(limited);
            edit.audit(
                    "node.put",
                    workload.node(),
                    "limited to the scope of rule " + workload.rule().name());
        }
    }

    static void firstJoin(TrustEdit edit, Workload workload) {
        String id = workload.node();
        JoinRule rule = workload.rule();
        if (edit.trust().node(id).isEmpty()) {
            edit.apply(TrustChange.put(Node.named(id)));
        }
        if (!edit.trust().allowlist().contains(id)) {
            edit.apply(TrustChange.allow(id));
        }
        NodeRow row = TrustRows.find(edit.em(), NodeRow.class, id).orElseThrow();
        ReplicatedRecords.write(
                edit,
                prefix(id, rule) + row.stamp().origin(),
                new FirstJoin(id, row.lineage().born()));
        edit.audit("node.join", id, "first join by rule " + rule.name() + ", subject " + workload.subject());
    }

    private static Collection<FirstJoin> firstJoins(EntityManager em, String id, JoinRule rule) {
        return ReplicatedRecords.under(em, prefix(id, rule), FirstJoin.class).values();
    }

    /** A rule with a fixed node may have admitted one that it did not create, so its records do not count once it names nodes by claim. */
    private static String prefix(String id, JoinRule rule) {
        return PREFIX + Digests.sha256Hex((rule.name() + "/" + rule.namesNodeByClaim() + "/" + id).getBytes(UTF_8))
                + "/";
    }

    private static TokenRefusedException refused(String id, String why) {
        return new TokenRefusedException("node", "Node " + Text.quote(id) + " " + why);
    }
}
