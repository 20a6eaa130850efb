package dev.countersign.ejb.policy;

import dev.countersign.core.Capabilities;
import dev.countersign.core.Capability;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.heartbeat.LastHeartbeat;
import dev.countersign.core.heartbeat.NodeHealth;
import dev.countersign.core.heartbeat.Presence;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.PolicyWarning;
import dev.countersign.core.policy.PolicyWarning.Kind;
import dev.countersign.core.policy.Restriction;
import dev.countersign.core.trust.PolicyRisks;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.heartbeat.OlderVerifiers;
import dev.countersign.ejb.fleet.heartbeat.PresenceStore;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.policy.service.LocalNonceWarnings;
import dev.countersign.ejb.trust.TimestampedChange;
import dev.countersign.ejb.trust.TrustRevision;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Collects the warnings of policies. It logs a policy that does not enforce, at start-up and whenever it is saved. */
@ApplicationScoped
public class PolicyWarnings {
    private static final Logger LOG = Logger.getLogger(PolicyWarnings.class.getName());

    private static final int MAX_NAMED = 10;

    private volatile PolicyRisks risks = new PolicyRisks(TrustSnapshot.EMPTY);

    @Inject
    TrustStore store;

    @Inject
    LocalNonceWarnings replicas;

    @Inject
    PresenceStore presences;

    @Inject
    OlderVerifiers olderVerifiers;

    @Inject
    SiteMapCache sites;

    /** The most serious first. */
    List<PolicyWarning> of(EntityManager em, Policy policy) {
        List<PolicyWarning> warnings = new ArrayList<>(risks().of(policy));
        notEnforcing(policy).ifPresent(text -> warnings.add(new PolicyWarning(Kind.NOT_ENFORCING, text)));
        replicas.warning(policy).ifPresent(text -> warnings.add(new PolicyWarning(Kind.REPLAYS_POSSIBLE, text)));
        Unsupported unsupported = unsupported(em, policy);
        if (!unsupported.isEmpty()) {
            warnings.add(new PolicyWarning(
                    Kind.UNSUPPORTED,
                    "UNSUPPORTED: " + unsupported.describe(policy)
                            + " Until they are upgraded, they get a stand-in that admits nobody."));
        }
        TrustSnapshot trust = store.snapshot();
        olderVerifiers
                .warning(em, trust, trust.joinRules(), List.of(policy))
                .ifPresent(text -> warnings.add(new PolicyWarning(Kind.UNSUPPORTED, "UNSUPPORTED: " + text)));
        warnings.sort(Comparator.comparing(PolicyWarning::kind));
        return warnings;
    }

    /**
     * Who cannot enforce a policy.
     *
     * @param fields the restrictions that at least one of them lacks
     */
    record Unsupported(Set<String> nodes, Set<String> sites, Set<String> fields) {
        boolean isEmpty() {
            return fields.isEmpty();
        }

        /** Refuses unless nobody is listed or the change is forced, and then describes those who are. */
        Optional<String> require(Policy policy, boolean force) {
            if (!isEmpty() && !force) {
                throw new ProblemException(
                        ProblemException.Kind.CONFLICT,
                        "force",
                        describe(policy)
                                + " Upgrade them first, or force the change: they then get a stand-in that admits nobody.",
                        Map.of("nodes", nodes, "sites", sites));
            }
            return isEmpty() ? Optional.empty() : Optional.of(describe(policy));
        }

        String describe(Policy policy) {
            List<String> named = Stream.concat(
                            sites.stream().map(id -> "site " + Text.quote(id)),
                            nodes.stream().map(id -> "node " + Text.quote(id)))
                    .toList();
            return "These run an older release, and cannot enforce " + String.join(" or ", fields) + " in policy "
                    + policy.name() + ": " + Text.firstOf(named, MAX_NAMED) + ".";
        }
    }

    /** By the capabilities that each last stated. A verifier or site that has not reported yet is not counted. */
    Unsupported unsupported(EntityManager em, Policy policy) {
        Unsupported found = new Unsupported(new TreeSet<>(), new TreeSet<>(), new TreeSet<>());
        if (Restriction.unsupported(policy, Capabilities.NONE).isEmpty()) {
            return found;
        }
        Predicate<Capabilities> fallsShort = stated -> {
            List<Restriction> missing = Restriction.unsupported(policy, stated);
            missing.forEach(restriction -> found.fields().add(restriction.field()));
            return !missing.isEmpty();
        };
        presences.of(em, risks().verifiersOf(policy.name())).forEach((id, presence) -> {
            if (presence.running().stream().map(LastHeartbeat::capabilities).anyMatch(fallsShort)) {
                found.nodes().add(id);
            }
        });
        sites.map(em).announced().forEach((id, site) -> {
            if (fallsShort.test(site.capabilities())) {
                found.sites().add(id);
            }
        });
        return found;
    }

    /** Sentences on the verifiers and sites whose calls may be missing from this site's record. */
    List<String> gapsInRecord(EntityManager em, String policy, Instant now) {
        Set<String> verifiers = risks().verifiersOf(policy);
        Map<String, Presence> heard = presences.of(em, verifiers);
        Set<String> silent = new TreeSet<>(verifiers);
        Set<String> older = new TreeSet<>();
        silent.removeAll(presences.ofReplicas(em, verifiers).keySet());
        heard.forEach((id, presence) -> {
            if (presence.health(now) == NodeHealth.HEALTHY) {
                silent.remove(id);
            }
            if (presence.running().stream()
                    .anyMatch(process -> !process.capabilities().has(Capability.RULES))) {
                older.add(id);
            }
        });
        return Stream.of(
                        naming("These verifiers run an older release, which does not report calls", older),
                        naming(
                                "These verifiers have not reported to this site lately, so their calls may be missing",
                                silent),
                        naming(
                                "These sites keep their own record of calls",
                                new TreeSet<>(sites.map(em).announced().keySet())))
                .flatMap(Optional::stream)
                .toList();
    }

    /** Refuses a policy that a verifier or site cannot enforce. If it is forced, the result says who cannot. */
    public Optional<String> requireEnforceable(EntityManager em, Policy policy, boolean force) {
        return unsupported(em, policy).require(policy, force);
    }

    private static Optional<String> naming(String sentence, Collection<String> ids) {
        return ids.isEmpty()
                ? Optional.empty()
                : Optional.of(sentence + ": "
                        + Text.firstOf(ids.stream().map(Text::quote).toList(), MAX_NAMED) + ".");
    }

    private PolicyRisks risks() {
        TrustSnapshot trust = store.snapshot();
        PolicyRisks known = risks;
        if (!known.isFor(trust)) {
            known = new PolicyRisks(trust);
            risks = known;
        }
        return known;
    }

    private static Optional<String> notEnforcing(Policy policy) {
        String start = "NOT ENFORCING: policy " + policy.name() + " is in mode "
                + policy.mode().label();
        return switch (policy.mode()) {
            case OFF -> Optional.of(start + ". Nothing is checked, and anyone can call its service.");
            case SOFT -> Optional.of(start + ". Failures are recorded, but anyone can call its service.");
            case ENFORCE -> Optional.empty();
        };
    }

    void warn(@Observes TrustRevision revision) {
        for (TimestampedChange stamped : revision.changes()) {
            if (stamped.change() instanceof TrustChange.OfPolicy change && change.policy() != null) {
                notEnforcing(change.policy()).ifPresent(LOG::warning);
            }
        }
    }
}
