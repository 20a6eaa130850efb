package dev.countersign.core.rotation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.ProblemException;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Agents, a caller and a server on a network that loses, delays and reorders messages, where a reply may come from an
 * instance that lags. It knows what each holder really has, which the rules under test do not.
 */
final class SimulatedFleet {
    static final String CALLER = "caller";

    enum Event {
        SEND_REPORT,
        DELIVER_REPORT,
        DELIVER_REPLY,
        HEARTBEAT,
        RESTART_AGENT,
        RESTART_SERVER,
        JOIN,
        REVOKE,
        ROTATE,
        ROLL_BACK,
        PROMOTE,
        RETIRE,
        HAND_OVER,
        CALL,
        TIMER,
        WAIT
    }

    private record Message(String node, Keyring state) {}

    private final Map<String, Keyring> agents = new TreeMap<>();
    private final List<Message> reportsInFlight = new ArrayList<>();
    private final List<Message> repliesInFlight = new ArrayList<>();
    private final Map<String, HolderReport> reports = new HashMap<>();
    private final Map<String, HolderReport> unwritten = new HashMap<>();
    private final Map<UUID, LastUse> uses = new HashMap<>();
    private final Set<UUID> knownToRevoked = new HashSet<>();
    private final List<Keyring> history = new ArrayList<>();
    private Instant now = Instant.parse("2026-01-09T12:00:00Z");
    private Keyring keyring = Keyring.create("ring", SecretEncoding.HEX, Secret.random(), now);
    private SecretVersion callerSigns = keyring.primary();
    private final boolean withCaller;
    private int joined;

    SimulatedFleet(boolean withCaller) {
        this.withCaller = withCaller;
        history.add(keyring);
        IntStream.range(0, 3).forEach(unused -> join());
    }

    Keyring keyring() {
        return keyring;
    }

    /** Plays one event. {@code pick} chooses the agent, message or version. A step that the rules refuse is no event. */
    void play(Event event, int pick) {
        now = now.plusMillis(10);
        String agent = List.copyOf(agents.keySet()).get(pick % agents.size());
        int version = keyring.accepted().get(pick % keyring.accepted().size()).number();
        try {
            switch (event) {
                case SEND_REPORT -> reportsInFlight.add(new Message(agent, agents.get(agent)));
                case DELIVER_REPORT -> take(reportsInFlight, pick).ifPresent(report -> receive(report, pick));
                case DELIVER_REPLY -> take(repliesInFlight, pick).ifPresent(this::apply);
                case HEARTBEAT -> heartbeat(agent);
                case RESTART_AGENT ->
                    repliesInFlight.removeIf(reply -> reply.node().equals(agent));
                case RESTART_SERVER -> unwritten.clear();
                case JOIN -> join();
                case REVOKE -> revoke(agent);
                case ROTATE -> set(keyring.rotate(now));
                case ROLL_BACK -> set(rules().rollBack(false));
                case PROMOTE -> set(rules().promote(version, false));
                case RETIRE -> set(rules().retire(version, false));
                case HAND_OVER -> handOver();
                case CALL -> uses.put(callerSigns.id(), new LastUse(CALLER, callerSigns.id(), now));
                case TIMER -> timer();
                case WAIT -> now = now.plusSeconds(61);
            }
        } catch (ProblemException refused) {
            assertThat(refused.kind()).isEqualTo(ProblemException.Kind.CONFLICT);
        }
    }

    /** Lets every holder be heard until the timer has nothing left to do. */
    void heal() {
        for (int round = 0; round < 6; round++) {
            List.copyOf(agents.keySet()).forEach(this::heartbeat);
            Stream.of(Event.TIMER, Event.HAND_OVER, Event.CALL, Event.WAIT, Event.TIMER)
                    .forEach(event -> play(event, 0));
            assertNobodyIsRefused();
        }
    }

    void assertNobodyIsRefused() {
        List<SecretVersion> signing = new ArrayList<>();
        agents.values().forEach(state -> signing.add(state.primary()));
        if (withCaller) {
            signing.add(callerSigns);
        }
        Map<String, Keyring> verifiers = new TreeMap<>(agents);
        verifiers.put("the server", keyring);
        verifiers.forEach((verifier, state) -> signing.forEach(version -> {
            if (state.accepted().stream().noneMatch(accepted -> accepted.id().equals(version.id()))) {
                throw new AssertionError(verifier + " refuses version " + version.number());
            }
        }));
    }

    void assertRevokedNodesAreLockedOut() {
        assertThat(keyring.accepted()).extracting(SecretVersion::id).noneMatch(knownToRevoked::contains);
    }

    private void join() {
        if (agents.size() < 5) {
            agents.put("agent-" + joined++, keyring);
        }
    }

    private void revoke(String agent) {
        if (agents.size() > 2) {
            agents.remove(agent);
            keyring.accepted().forEach(version -> knownToRevoked.add(version.id()));
            set(keyring.compromise(now));
        }
    }

    private void heartbeat(String agent) {
        apply(new Message(agent, keyring));
        record(new Message(agent, keyring));
    }

    private void receive(Message report, int lag) {
        record(report);
        repliesInFlight.add(new Message(report.node(), history.get(Math.max(0, history.size() - 1 - lag % 3))));
    }

    private void record(Message message) {
        Keyring state = message.state();
        Set<UUID> accepts = state.accepted().stream().map(SecretVersion::id).collect(Collectors.toSet());
        // The last to arrive wins, however old it is.
        unwritten.put(
                message.node(),
                new HolderReport(state.revision(), accepts, state.primary().id(), null, now));
    }

    private void apply(Message reply) {
        agents.computeIfPresent(
                reply.node(), (node, held) -> reply.state().revision() > held.revision() ? reply.state() : held);
    }

    private void handOver() {
        if (withCaller) {
            SecretVersion version = keyring.staged().orElse(keyring.primary());
            set(rules().handOver(version.number(), false));
            callerSigns = version;
        }
    }

    private void timer() {
        reports.putAll(unwritten);
        unwritten.clear();
        set(rules().advance());
    }

    private void set(Keyring next) {
        if (!next.equals(keyring)) {
            history.add(next);
        }
        keyring = next;
    }

    private RotationRules rules() {
        List<Holder> holders = new ArrayList<>();
        agents.keySet().forEach(agent -> holders.add(new Holder(agent, HolderKind.AGENT)));
        if (withCaller) {
            holders.add(new Holder(CALLER, HolderKind.CALLER));
        }
        return new RotationRules(
                keyring,
                holders,
                new RotationEvidence(
                        reports, List.copyOf(uses.values()), new UseCoverage(Instant.EPOCH, now, List.of())),
                now);
    }

    private static Optional<Message> take(List<Message> inFlight, int pick) {
        return inFlight.isEmpty() ? Optional.empty() : Optional.of(inFlight.remove(pick % inFlight.size()));
    }
}
