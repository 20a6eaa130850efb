package dev.countersign.ejb.operations.configfile;

import dev.countersign.core.Scope;
import dev.countersign.core.trust.ScopeRules;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.heartbeat.PresenceStore;
import dev.countersign.ejb.fleet.joinrule.RuleNodes;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.policy.CallService;
import dev.countersign.ejb.policy.PolicyWarnings;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.security.access.Scoped;
import dev.countersign.ejb.security.audit.AuditRow;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Exports trust as a configuration file, and plans and applies such files. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class ConfigService {

    private static final int PLANS_WITHOUT_LOCK = 3;

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    SiteMapCache sites;

    @Inject
    PolicyWarnings warnings;

    @Inject
    PresenceStore presences;

    @Inject
    CallService calls;

    @Inject
    Clock clock;

    @RequiresRole(Role.VIEWER)
    public ConfigExport export(Actor actor) {
        TrustSnapshot trust = latest();
        ConfigExport export = database.read(em -> new ConfigExport(trust, sites.siteIds(em), RuleNodes.joined(em)));
        database.write(em -> em.persist(new AuditRow(clock.instant(), actor, "export.download", "config", "")));
        return export;
    }

    /**
     * Changes nothing and calls no address, so a pull request may run it with a viewer's token. It plans as if the actor
     * were an admin of their scope.
     */
    @RequiresRole(Role.VIEWER)
    public ConfigPlan plan(Actor actor, ConfigRequest request, @Nullable Instant since) {
        ConfigFiles files = new ConfigFiles(request.files());
        presences.flush();
        TrustSnapshot trust = latest();
        PlanBuilder plan = database.read(em -> plan(em, scopesOf(actor), files, request, trust));
        return plan.build(false, calls.previewChange(actor, trust, plan.trust(), since));
    }

    /** Applies all of the plan or none. It plans without the lock on trust, and again if trust has moved by then. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_CHANGES)
    public ConfigPlan apply(Actor actor, ConfigRequest request) {
        ConfigFiles files = new ConfigFiles(request.files());
        presences.flush();
        String expected = request.plan();
        for (int plans = 0; plans < PLANS_WITHOUT_LOCK; plans++) {
            TrustSnapshot trust = latest();
            PlannedEdit planned =
                    new PlannedEdit(database.read(em -> plan(em, actor.limits(), files, request, trust)), expected);
            if (planned.isEmpty() || store.edit(actor, planned::applyIfCurrent)) {
                return planned.result();
            }
            expected = planned.result().id();
        }
        // Trust changes faster than these files can be planned.
        String agreed = expected;
        return store.edit(actor, edit -> {
            PlannedEdit planned =
                    new PlannedEdit(plan(edit.em(), actor.limits(), files, request, edit.trust()), agreed);
            planned.applyIfCurrent(edit);
            return planned.result();
        });
    }

    private PlanBuilder plan(
            EntityManager em, List<Scope> scopes, ConfigFiles files, ConfigRequest request, TrustSnapshot trust) {
        Set<String> siteIds = sites.siteIds(em);
        PlanBuilder plan =
                new PlanBuilder(trust, scopes.isEmpty() ? null : new ScopeRules(scopes, trust, siteIds::contains));
        new ConfigPlanner(
                        files,
                        plan,
                        sites.map(em),
                        clock.instant(),
                        policy -> warnings.requireEnforceable(em, policy, request.force()))
                .run(
                        request.prune()
                                ? Optional.of(new Pruning(files, plan, siteIds, RuleNodes.joined(em)))
                                : Optional.empty());
        return plan;
    }

    private TrustSnapshot latest() {
        store.refresh();
        return store.snapshot();
    }

    /** Empty for the whole site. */
    private static List<Scope> scopesOf(Actor actor) {
        if (actor.role().includes(Role.ADMIN)) {
            return List.of();
        }
        return actor.scopesOf(actor.scopesOf(Role.ADMIN).isEmpty() ? Role.VIEWER : Role.ADMIN);
    }
}
