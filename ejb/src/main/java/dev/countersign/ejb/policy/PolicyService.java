package dev.countersign.ejb.policy;

import dev.countersign.core.ProblemException;
import dev.countersign.core.json.Json;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.fleet.heartbeat.PresenceStore;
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
import dev.countersign.ejb.trust.PolicyRow;
import dev.countersign.ejb.trust.ReferenceChecks;
import dev.countersign.ejb.trust.TrustRows;
import dev.countersign.ejb.trust.TrustStore;
import dev.countersign.ejb.verification.InstanceVerifier;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.EntityManager;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Administers policies. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class PolicyService {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    PolicyWarnings warnings;

    @Inject
    PresenceStore presences;

    @Inject
    InstanceVerifier verification;

    @RequiresRole(Role.VIEWER)
    public Page<PolicySpec> list(Actor actor, PageRequest page) {
        return database.read(em -> TrustRows.page(em, PolicyRow.class, page).map(row -> view(em, row)));
    }

    @RequiresRole(Role.VIEWER)
    public PolicySpec get(Actor actor, String name) {
        return database.read(em -> TrustRows.find(em, PolicyRow.class, name).map(row -> view(em, row)))
                .orElseThrow(() -> ProblemException.notFound("policy", name));
    }

    /** Makes the policy, or replaces it whole. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_NAME)
    public PolicySpec put(Actor actor, String name, PolicySpec spec) {
        return put(actor, name, spec, false);
    }

    /** As above. {@code force} does what {@link PolicySpec#force} does. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_NAME)
    public PolicySpec put(Actor actor, String name, PolicySpec spec, boolean force) {
        Policy policy = spec.toPolicy(name);
        // So that the check below sees the latest heartbeats.
        presences.flush();
        PolicyWarnings.Unsupported unsupported = database.read(em -> warnings.unsupported(em, policy));
        store.change(actor, edit -> {
            edit.expect(PolicyRow.class, name, spec.revision());
            ReferenceChecks.of(policy, edit.trust());
            if (!edit.trust().policy(name).equals(Optional.of(policy))) {
                unsupported
                        .require(policy, force || Boolean.TRUE.equals(spec.force()))
                        .ifPresent(who -> edit.audit("policy.force", name, who));
                edit.apply(TrustChange.put(policy));
                edit.audit("policy.put", name, Json.LENIENT.text(policy));
            }
        });
        return get(actor, name);
    }

    /** From then on its routes refuse every request. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_NAME)
    public void delete(Actor actor, String name) {
        store.change(actor, edit -> {
            Policy policy = edit.trust().policy(name).orElseThrow(() -> ProblemException.notFound("policy", name));
            edit.apply(new TrustChange.OfPolicy(name, null));
            edit.audit("policy.delete", name, Json.LENIENT.text(policy));
        });
        // So that its last requests are not stored under a policy that is made again at once.
        verification.tryFlush();
    }

    /** For the console, which sorts and pages by position. */
    @RequiresRole(Role.VIEWER)
    public ListingPage<PolicySpec> page(Actor actor, String search, ListingRequest request) {
        return database.read(em -> new ListingQuery<>(PolicyRow.class)
                .where("r.deleted = false")
                .search(search, "r.id")
                .column("name", "r.id")
                .usually("name", false)
                .page(em, request)
                .map(row -> PolicySpec.of(row.policy(), row.revision(), warnings.of(em, row.policy()))));
    }

    /** Those that have a warning, by name. */
    @RequiresRole(Role.VIEWER)
    public List<PolicySpec> withWarnings(Actor actor) {
        return database.read(em -> store.snapshot().policies().stream()
                .sorted(Comparator.comparing(Policy::name))
                .map(policy -> PolicySpec.of(policy, null, warnings.of(em, policy)))
                .filter(policy -> policy.warnings() != null)
                .toList());
    }

    private PolicySpec view(EntityManager em, PolicyRow row) {
        return PolicySpec.of(row.policy(), row.revision(), warnings.of(em, row.policy()));
    }
}
