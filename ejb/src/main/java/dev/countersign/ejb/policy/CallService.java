package dev.countersign.ejb.policy;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.traffic.Call;
import dev.countersign.core.traffic.CallEdge;
import dev.countersign.core.traffic.Observation;
import dev.countersign.core.traffic.Preview;
import dev.countersign.core.traffic.Suggestion;
import dev.countersign.core.traffic.UnprovenCounts;
import dev.countersign.core.traffic.Unused;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.trust.TrustStore;
import dev.countersign.ejb.verification.CallRow;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Tuple;
import jakarta.persistence.TypedQuery;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the record of calls, and checks policies against it. Without {@code since}, all stored calls count. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class CallService {
    public static final int MAX_EDGES = 20_000;
    private static final int MAX_JUDGED = 50_000;
    private static final String RECENT = "(lastAllowed >= :since or lastRefused >= :since)";

    @Inject
    Database database;

    @Inject
    TrustStore store;

    @Inject
    PolicyWarnings warnings;

    @Inject
    Clock clock;

    /** By policy, caller, route and method. */
    @RequiresRole(Role.VIEWER)
    public Page<Call> list(
            Actor actor, @Nullable String policy, @Nullable String caller, @Nullable Instant since, PageRequest page) {
        return database.read(em -> page.of(
                        query(
                                        em,
                                        "from CallRow where id > :after and %s order by id",
                                        CallRow.class,
                                        policy,
                                        caller,
                                        since)
                                .setParameter("after", page.after()),
                        CallRow::id)
                .map(row -> row.call(start(since))));
    }

    /** Who calls which policy, the busiest first, and at most {@link #MAX_EDGES} of them. */
    @RequiresRole(Role.VIEWER)
    public List<CallEdge> edges(
            Actor actor, @Nullable String policy, @Nullable String caller, @Nullable Instant since) {
        String select = """
                select caller, policy, sum(case when lastAllowed >= :since then allowed else 0L end),
                    sum(case when lastRefused >= :since then refused else 0L end), count(*), max(lastAllowed), max(lastRefused)
                from CallRow where %s group by policy, caller order by sum(allowed + refused) desc, policy, caller""";
        return database
                .read(em -> query(em, select, Tuple.class, policy, caller, since)
                        .setMaxResults(MAX_EDGES)
                        .getResultList())
                .stream()
                .map(row -> new CallEdge(
                        row.get(0, String.class),
                        row.get(1, String.class),
                        row.get(2, Long.class),
                        row.get(3, Long.class),
                        row.get(4, Long.class),
                        Collections.max(List.of(row.get(5, Instant.class), row.get(6, Instant.class)))))
                .toList();
    }

    @RequiresRole(Role.VIEWER)
    public UnprovenCounts unproven(Actor actor, String policy, @Nullable Instant since) {
        return UnprovenCounts.of(database.read(em -> lines(em, "caller = ''", policy, since)));
    }

    @RequiresRole(Role.VIEWER)
    public Suggestion suggest(Actor actor, String policy, @Nullable Instant since) {
        return Suggestion.of(existing(policy), observe(policy, since));
    }

    /** Saves nothing. The policy need not exist yet. */
    @RequiresRole(Role.VIEWER)
    public Preview preview(Actor actor, String policy, PolicySpec proposed, @Nullable Instant since) {
        return Preview.of(proposed.toPolicy(policy), observe(policy, since), store.snapshot());
    }

    /** Saves nothing. It previews each existing policy that differs in {@code after}, or has a recorded caller that does. */
    @RequiresRole(Role.VIEWER)
    public Map<String, Preview> previewChange(
            Actor actor, TrustSnapshot before, TrustSnapshot after, @Nullable Instant since) {
        Set<String> called = before.equals(after)
                ? Set.of()
                : database.read(em -> query(
                                em,
                                "select distinct policy, caller from CallRow where %s",
                                Tuple.class,
                                null,
                                null,
                                since)
                        .getResultStream()
                        .filter(row -> Preview.affects(row.get(1, String.class), before, after))
                        .map(row -> row.get(0, String.class))
                        .collect(Collectors.toSet()));
        Map<String, Preview> previews = new TreeMap<>();
        for (Policy policy : before.policies()) {
            if (called.contains(policy.name()) || !after.policy(policy.name()).equals(Optional.of(policy))) {
                previews.put(policy.name(), Preview.ofChange(policy, observe(policy.name(), since), before, after));
            }
        }
        return previews;
    }

    @RequiresRole(Role.VIEWER)
    public Unused unused(Actor actor, String policy, @Nullable Instant since) {
        return Unused.of(existing(policy), observe(policy, since), store.snapshot());
    }

    private Policy existing(String name) {
        return store.snapshot().policy(name).orElseThrow(() -> ProblemException.notFound("policy", name));
    }

    private Observation observe(String policy, @Nullable Instant since) {
        Instant now = clock.instant();
        return database.read(em -> {
            List<Call> lines = lines(em, "1 = 1", policy, since);
            List<String> gaps = new ArrayList<>(warnings.gapsInRecord(em, policy, now));
            if (lines.size() == MAX_JUDGED) {
                gaps.add("Only " + MAX_JUDGED + " lines of the record were read. Choose a shorter period.");
            }
            return Observation.of(lines, since, now, gaps);
        });
    }

    private static List<Call> lines(EntityManager em, String condition, String policy, @Nullable Instant since) {
        return em
                .createQuery(
                        "from CallRow where policy = :policy and " + condition + " and " + RECENT + " order by id",
                        CallRow.class)
                .setParameter("policy", Names.name("policy", policy))
                .setParameter("since", start(since))
                .setMaxResults(MAX_JUDGED)
                .getResultList()
                .stream()
                .map(row -> row.call(start(since)))
                .toList();
    }

    /** Puts the conditions for proven callers' calls in the place of {@code %s}. */
    private static <T> TypedQuery<T> query(
            EntityManager em,
            String text,
            Class<T> type,
            @Nullable String policy,
            @Nullable String caller,
            @Nullable Instant since) {
        if (caller != null && !caller.codePoints().allMatch(Text::isPrintable)) {
            throw ProblemException.invalid("caller", Text.quote(caller) + " is not a valid caller. Give a node's id.");
        }
        String conditions = RECENT + " and caller <> ''" + (policy == null ? "" : " and policy = :policy")
                + (caller == null ? "" : " and caller = :caller");
        TypedQuery<T> query =
                em.createQuery(text.replace("%s", conditions), type).setParameter("since", start(since));
        if (policy != null) {
            query.setParameter("policy", Names.name("policy", policy));
        }
        return caller == null ? query : query.setParameter("caller", caller);
    }

    private static Instant start(@Nullable Instant since) {
        return since == null ? Instant.EPOCH : since;
    }
}
