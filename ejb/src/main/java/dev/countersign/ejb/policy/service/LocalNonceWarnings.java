package dev.countersign.ejb.policy.service;

import dev.countersign.core.heartbeat.NodeHealth;
import dev.countersign.core.heartbeat.Presence;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.heartbeat.PresenceStore;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.scheduling.ScheduledJob;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Warns of a policy that several processes verify with separate replay stores, so each accepts a request once. */
@ApplicationScoped
public class LocalNonceWarnings implements ScheduledJob {
    private static final Logger LOG = Logger.getLogger(LocalNonceWarnings.class.getName());
    private static final int MAX_NAMED = 10;

    private volatile Map<String, String> warnings = Map.of();

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    PresenceStore presences;

    @Inject
    Clock clock;

    /** As of the last few seconds. Runs no SQL. */
    public Optional<String> warning(Policy policy) {
        return Optional.ofNullable(warnings.get(policy.name())).filter(unused -> isExposed(policy));
    }

    @Override
    public Duration every() {
        return Duration.ofSeconds(3);
    }

    @Override
    public boolean needsLease() {
        return false;
    }

    @Override
    public void run() {
        Map<String, String> found = new HashMap<>();
        replicas(store.snapshot()).forEach((policy, sources) -> {
            if (sources.size() > 1) {
                found.put(
                        policy,
                        "REPLAYS POSSIBLE: policy " + policy + " is verified by " + sources.size()
                                + " running processes, at "
                                + sources.stream().sorted().limit(MAX_NAMED).toList()
                                + ", each with its own nonces. Set its nonces to server.");
            }
        });
        found.keySet().stream()
                .filter(policy -> !warnings.containsKey(policy))
                .map(found::get)
                .forEach(LOG::warning);
        warnings = found;
    }

    private static boolean isExposed(Policy policy) {
        return policy.nonces() == NonceHome.LOCAL && policy.mode() != Mode.OFF;
    }

    /** By policy, the address of each live process. Replicas may share one node or have one each. */
    private Map<String, List<String>> replicas(TrustSnapshot trust) {
        List<Node> services = trust.nodes().stream()
                .filter(node -> !node.verifies().isEmpty() && trust.admits(node))
                .toList();
        Map<String, List<String>> byPolicy = new HashMap<>();
        if (services.isEmpty()) {
            return byPolicy;
        }
        List<String> ids = services.stream().map(Node::id).toList();
        Map<String, Presence> known = database.read(em -> presences.of(em, ids));
        Map<String, List<Presence>> byRule = database.read(em -> presences.ofReplicas(em, ids));
        for (Node service : services) {
            List<String> sources = Stream.concat(
                            Stream.ofNullable(known.get(service.id())),
                            byRule.getOrDefault(service.id(), List.of()).stream())
                    .filter(presence -> presence.health(clock.instant()) == NodeHealth.HEALTHY)
                    .flatMap(presence -> presence.twins().isEmpty()
                            ? Stream.of(presence.latest().source())
                            : presence.twins().stream())
                    .toList();
            service.verifies().stream()
                    .filter(name -> trust.policy(name)
                            .filter(LocalNonceWarnings::isExposed)
                            .isPresent())
                    .forEach(name -> byPolicy.computeIfAbsent(name, unused -> new ArrayList<>())
                            .addAll(sources));
        }
        return byPolicy;
    }
}
