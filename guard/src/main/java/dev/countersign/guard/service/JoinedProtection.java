package dev.countersign.guard.service;

import dev.countersign.client.Heartbeats;
import dev.countersign.client.NodeClient;
import dev.countersign.client.NodeSettings;
import dev.countersign.client.NodeState;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.core.Text;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.rejection.VerdictRecorder;
import dev.countersign.core.service.ServiceCalls;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.Verifier;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** The {@link Protection} of a joined node. It verifies from the node's folder, which its heartbeats keep current. */
final class JoinedProtection extends ServiceProtection {
    private static final Logger LOG = Logger.getLogger(JoinedProtection.class.getName());

    private final NodeClient node;
    private final Duration maxAge;
    private final Clock clock;
    private final Heartbeats heartbeats;
    private final ActivitySender sender;
    private final ServerReplayStore serverNonces;
    private final Verifier atServer;

    private JoinedProtection(
            Settings settings, NodeClient node, Path folder, Heartbeats heartbeats, Duration maxAge, Clock clock) {
        super(settings, folder.resolve("nonces"), clock);
        this.node = node;
        this.maxAge = maxAge;
        this.clock = clock;
        sender = new ActivitySender(node, folder.resolve("rejection-key.json"), clock);
        serverNonces = new ServerReplayStore(
                localNonces(), batch -> node.call(ServiceCalls.NONCES, batch, ServiceCalls.NonceResults.class));
        atServer = new Verifier(clock, serverNonces);
        this.heartbeats = heartbeats.start();
        loops().every(Duration.ofMillis(500), "Reporting to the server", sender::send)
                .wake();
    }

    static JoinedProtection start(Settings settings, Path folder, Set<String> policies, Clock clock) {
        NodeSettings nodeSettings = new NodeSettings(settings);
        Duration interval = nodeSettings.heartbeatInterval();
        Duration maxAge = settings.duration("SNAPSHOT_MAX_AGE", Duration.ofMinutes(5));
        if (maxAge.compareTo(interval.multipliedBy(2)) < 0) {
            throw Settings.invalid("SNAPSHOT_MAX_AGE", "must be at least twice COUNTERSIGN_HEARTBEAT_INTERVAL.");
        }
        NodeClient node = nodeSettings.open(folder, clock);
        policies.stream()
                .filter(policy -> node.state().trust().policy(policy).isEmpty())
                .forEach(policy -> LOG.warning("Node " + Text.quote(node.id()) + " has no policy " + Text.quote(policy)
                        + ", and refuses its requests until it has. Ask an administrator to let the node verify it."));
        return new JoinedProtection(settings, node, folder, nodeSettings.heartbeats(node), maxAge, clock);
    }

    /** A negative age means that the clock went back, and counts as too old. */
    @Override
    public Optional<TrustSnapshot> trust() {
        try {
            NodeState state = node.state();
            boolean current =
                    Duration.between(state.confirmedAt(), clock.instant()).abs().compareTo(maxAge) <= 0;
            return current && !heartbeats.isStalled() && state.standing() == Standing.ADMITTED
                    ? Optional.of(state.trust())
                    : Optional.empty();
        } catch (ProblemException unreadable) {
            // The heartbeats fail for the same cause, and log it.
            return Optional.empty();
        }
    }

    @Override
    public List<String> stalled() {
        return Stream.concat(
                        super.stalled().stream(), heartbeats.isStalled() ? Stream.of("Heartbeats") : Stream.empty())
                .toList();
    }

    @Override
    public Verifier verifier(Policy policy) {
        return policy.nonces() == NonceHome.LOCAL ? verifier() : atServer;
    }

    @Override
    public VerdictRecorder recorder() {
        return sender.recorder();
    }

    @Override
    public void close() {
        serverNonces.close();
        try {
            sender.send();
        } catch (ProblemException e) {
            LOG.warning("The last rejections and counts were not reported: " + e.getMessage());
        }
        // Last, since a replica leaves here and can make no call afterwards.
        heartbeats.close();
        super.close();
    }
}
