package dev.countersign.ejb.fleet.heartbeat;

import dev.countersign.core.Capabilities;
import dev.countersign.core.Capability;
import dev.countersign.core.Text;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.peer.SiteMapCache;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Warns of the verifiers and sites of the first release, which refuse every request that carries a workload token. */
@ApplicationScoped
public class OlderVerifiers {
    private static final int MAX_NAMED = 10;

    @Inject
    PresenceStore presences;

    @Inject
    SiteMapCache sites;

    /** Empty unless a replica of these rules may call one of these policies at such a verifier or site. */
    public Optional<String> warning(
            EntityManager em, TrustSnapshot trust, Collection<JoinRule> rules, Collection<Policy> policies) {
        Set<String> called = policies.stream()
                .filter(policy -> policy.schemes().contains(SchemeName.RFC9421))
                .filter(policy -> rules.stream().anyMatch(rule -> mayCall(rule, policy)))
                .map(Policy::name)
                .collect(Collectors.toSet());
        if (called.isEmpty()) {
            return Optional.empty();
        }
        List<String> verifiers = trust.nodes().stream()
                .filter(node -> !Collections.disjoint(node.verifies(), called) && trust.admits(node))
                .map(Node::id)
                .toList();
        Set<String> older = new TreeSet<>();
        presences.of(em, verifiers).forEach((id, presence) -> {
            if (presence.running().stream().anyMatch(process -> isOlder(process.capabilities()))) {
                older.add("node " + Text.quote(id));
            }
        });
        sites.map(em).announced().forEach((id, site) -> {
            if (isOlder(site.capabilities())) {
                older.add("site " + Text.quote(id));
            }
        });

        return older.isEmpty()
                ? Optional.empty()
                : Optional.of("These run an older release, and refuse the requests of replicas that joined by a rule: "
                        + Text.firstOf(List.copyOf(older), MAX_NAMED) + ". Upgrade them.");
    }

    private static boolean mayCall(JoinRule rule, Policy policy) {
        return policy.callers() == null || policy.callers().stream().anyMatch(rule::mayName);
    }

    private static boolean isOlder(Capabilities stated) {
        return !stated.has(Capability.WORKLOAD_TOKENS);
    }
}
