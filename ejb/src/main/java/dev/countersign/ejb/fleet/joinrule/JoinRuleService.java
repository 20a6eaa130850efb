package dev.countersign.ejb.fleet.joinrule;

import dev.countersign.core.ProblemException;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.json.Json;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.listing.ListingPage;
import dev.countersign.ejb.platform.listing.ListingQuery;
import dev.countersign.ejb.platform.listing.ListingRequest;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.security.access.Scoped;
import dev.countersign.ejb.trust.JoinRuleRow;
import dev.countersign.ejb.trust.TrustRows;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Administers join rules. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class JoinRuleService {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    BearerTokens bearerTokens;

    @Inject
    JoinRefusalLog refusalLog;

    @RequiresRole(Role.VIEWER)
    public Page<JoinRuleSpec> list(Actor actor, PageRequest page) {
        return database.read(em -> TrustRows.page(em, JoinRuleRow.class, page).map(row -> view(em, row)));
    }

    /** For the console, which sorts and pages by position. */
    @RequiresRole(Role.VIEWER)
    public ListingPage<JoinRuleSpec> page(Actor actor, String search, ListingRequest request) {
        return database.read(em -> new ListingQuery<>(JoinRuleRow.class)
                .where("r.deleted = false")
                .search(search, "r.id")
                .column("name", "r.id")
                .usually("name", false)
                .page(em, request)
                .map(row -> view(em, row)));
    }

    @RequiresRole(Role.VIEWER)
    public JoinRuleSpec get(Actor actor, String name) {
        return database.read(em -> TrustRows.find(em, JoinRuleRow.class, name).map(row -> view(em, row)))
                .orElseThrow(() -> ProblemException.notFound("join rule", name));
    }

    /** Makes the rule, or replaces it whole. Replicas that it no longer covers are shut out. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_NAME)
    public JoinRuleSpec put(Actor actor, String name, JoinRuleSpec spec) {
        JoinRule given = spec.toRule(name);
        String bearerToken = spec.bearerToken();
        if (bearerToken != null) {
            actor.require(Role.ADMIN, "Setting a join rule's bearer token");
        }
        store.change(actor, edit -> {
            edit.expect(JoinRuleRow.class, name, spec.revision());
            JoinRule rule = given.replacing(edit.trust().joinRule(name));
            boolean newToken = bearerToken != null && bearerTokens.set(edit.em(), rule, bearerToken);
            if (newToken || !edit.trust().joinRule(name).equals(Optional.of(rule))) {
                edit.apply(TrustChange.put(rule));
                edit.audit(
                        "join-rule.put",
                        name,
                        (newToken ? "The bearer token changed. " : "") + Json.LENIENT.text(rule.forVerifiers()));
            }
        });
        return get(actor, name);
    }

    /** Shuts out the rule's replicas. Their nodes stay. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_NAME)
    public void delete(Actor actor, String name) {
        store.change(actor, edit -> {
            JoinRule rule = edit.trust().joinRule(name).orElseThrow(() -> ProblemException.notFound("join rule", name));
            edit.apply(new TrustChange.OfJoinRule(name, null));
            edit.audit("join-rule.delete", name, Json.LENIENT.text(rule.forVerifiers()));
        });
    }

    /** The joins refused in the last 7 days, the latest first, for one rule or for all. */
    @RequiresRole(Role.VIEWER)
    public List<JoinRefusal> refusals(Actor actor, @Nullable String rule) {
        return refusalLog.recent().stream()
                .filter(refusal -> rule == null || refusal.rule().equals(rule))
                .toList();
    }

    private JoinRuleSpec view(EntityManager em, JoinRuleRow row) {
        JoinRule rule = row.rule();
        return JoinRuleSpec.of(rule, row.revision(), bearerTokens.isStored(em, rule));
    }
}
