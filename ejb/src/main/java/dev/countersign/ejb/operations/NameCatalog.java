package dev.countersign.ejb.operations;

import dev.countersign.core.join.JoinAdmission;
import dev.countersign.core.join.ProxyCommandLines;
import dev.countersign.core.join.TicketTerms;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.trust.ScopeRules;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.trust.SiteIds;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Lists the names that the console's forms offer as choices. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class NameCatalog {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    SiteIds sites;

    /** The rules for the scopes within which the actor has the role, as of now. */
    @RequiresRole(Role.VIEWER)
    public ScopeRules scopeRules(Actor actor, Role role) {
        return new ScopeRules(actor.scopesOf(role), store.snapshot(), database.read(sites::siteIds)::contains);
    }

    @RequiresRole(Role.VIEWER)
    public List<String> keyrings(Actor actor) {
        return store.snapshot().keyrings().stream().map(Keyring::name).sorted().toList();
    }

    @RequiresRole(Role.VIEWER)
    public List<String> policies(Actor actor) {
        return store.snapshot().policies().stream().map(Policy::name).sorted().toList();
    }

    @RequiresRole(Role.VIEWER)
    public boolean hasNode(Actor actor, String id) {
        return store.snapshot().node(id).isPresent();
    }

    @RequiresRole(Role.VIEWER)
    public boolean isAllowlisted(Actor actor, String id) {
        return store.snapshot().isListed(id);
    }

    /** Whether a join rule can give this id. */
    @RequiresRole(Role.VIEWER)
    public boolean joinsByRule(Actor actor, String id) {
        return store.snapshot().joinRules().stream().anyMatch(rule -> rule.mayName(id));
    }

    /** The node whose keyrings and policies a ticket for this id starts from. It has none if the id is new. */
    @RequiresRole(Role.VIEWER)
    public Node ticketBasis(Actor actor, String id) {
        return new TicketTerms(id, List.of(), null, List.of()).nodeIn(store.snapshot());
    }

    /** The only keyring, unless it is a cluster key or a policy's, which others share, or its secret is exposed. */
    @RequiresRole(Role.VIEWER)
    public Optional<String> defaultKeyring(Actor actor) {
        TrustSnapshot trust = store.snapshot();
        return trust.keyrings().stream()
                .filter(only -> trust.keyrings().size() == 1)
                .filter(only -> !only.rotation().has(only.primary(), VersionMark.COMPROMISED))
                .map(Keyring::name)
                .filter(name -> !name.equals(JoinAdmission.CLUSTER_POLICY)
                        && trust.policies().stream()
                                .noneMatch(policy -> name.equals(policy.keyring())
                                        && policy.schemes().stream().anyMatch(SchemeName::usesPolicyKeyring)))
                .findFirst();
    }

    /** Empty if there is no such policy, or the proxy does not suit it. */
    @RequiresRole(Role.VIEWER)
    public Optional<ProxyCommandLines> proxyCommands(Actor actor, String policy) {
        TrustSnapshot trust = store.snapshot();
        return trust.policy(policy).flatMap(found -> ProxyCommandLines.of(found, trust));
    }

    /** The ids of the nodes that verify a policy. */
    @RequiresRole(Role.VIEWER)
    public Set<String> verifiers(Actor actor, String policy) {
        return store.snapshot().nodes().stream()
                .filter(node -> node.verifies().contains(policy))
                .map(Node::id)
                .collect(Collectors.toSet());
    }

    /** The policies that a node verifies. There are none if the id is unknown. */
    @RequiresRole(Role.VIEWER)
    public Set<String> verifiedBy(Actor actor, String id) {
        return store.snapshot()
                .node(id)
                .map(node -> Set.copyOf(node.verifies()))
                .orElse(Set.of());
    }
}
