package dev.countersign.core.gossip;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.TestClock;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustChange;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fifty sites on a network that loses, delays and reorders messages, and splits. Some are wiped or restored on the way. */
class FiftySitesTest {
    private static final int SITES = 50;
    private static final int STEPS = 5000;

    private final TestClock clock = new TestClock();
    private final List<SimulatedSite> sites = new ArrayList<>();
    private final List<List<Integer>> peers = new ArrayList<>();
    private final List<Runnable> inFlight = new ArrayList<>();
    private final Set<List<Integer>> calling = new HashSet<>();
    private final int[] side = new int[SITES];
    private Random random = new Random(0);

    @ParameterizedTest
    @CsvSource({"1, ring", "2, hub", "3, ring", "4, hub"})
    void theyConvergeFallSilentAndLoseNoRevocation(long seed, String shape) {
        random = new Random(seed);
        link(shape);
        RandomEdits edits = new RandomEdits(random, 8);
        Set<String> revoked = new HashSet<>();
        SimulatedSite backup = sites.get(1);
        for (int step = 0; step < STEPS; step++) {
            clock.advance(Duration.ofMillis(20));
            if (step % 700 == 0) {
                Arrays.setAll(side, unused -> random.nextInt(3) == 0 ? 1 : 0);
            }
            if (step == STEPS / 4) {
                backup = sites.get(1).backup();
            } else if (step == STEPS / 2) {
                sites.set(1, backup);
                sites.set(2, new SimulatedSite("s2", clock));
            }
            SimulatedSite site = sites.get(3 + random.nextInt(SITES - 3));
            if (step % 100 == 0) {
                String id = "victim" + step;
                site.edit(TrustChange.revoke(id));
                revoked.add(id);
                editUnaware(id);
            } else if (step % 10 == 0) {
                edits.any(sites.get(random.nextInt(SITES)));
            }
            startRound(random.nextInt(SITES));
            while (inFlight.size() > 40) {
                inFlight.remove(random.nextInt(inFlight.size())).run();
            }
        }
        while (!inFlight.isEmpty()) {
            inFlight.remove(0).run();
        }

        assertThat(sweepsUntilSilent()).isLessThan(20);
        for (SimulatedSite site : sites) {
            assertThat(site.live()).isEqualTo(sites.get(0).live());
            assertThat(site.trust().revoked()).containsAll(revoked);
            assertThat(site.trust().nodes().stream().map(Node::publicKey).filter(Objects::nonNull))
                    .doesNotHaveDuplicates();
        }
    }

    /** Another site, a moment later, edits the node and lifts a revocation of its own. */
    private void editUnaware(String id) {
        clock.advance(Duration.ofMillis(1));
        sites.stream()
                .filter(other -> !other.trust().revoked().contains(id))
                .skip(random.nextInt(SITES - 1))
                .findFirst()
                .orElseThrow()
                .edit(TrustChange.revoke(id), TrustChange.put(Node.named(id)), new TrustChange.OfRevocation(id, false));
    }

    private void link(String shape) {
        for (int i = 0; i < SITES; i++) {
            Duration skew = i == 7 ? Duration.ofDays(365) : Duration.ofMillis(random.nextInt(4000) - 2000);
            sites.add(new SimulatedSite("s" + i, Clock.offset(clock, skew)));
            peers.add(new ArrayList<>());
        }
        for (int i = 0; i < SITES; i++) {
            for (int j : shape.equals("hub") ? List.of(0) : List.of((i + 1) % SITES, (i + 7) % SITES)) {
                if (i != j) {
                    peers.get(i).add(j);
                    peers.get(j).add(i);
                }
            }
        }
    }

    private void startRound(int from) {
        int to = peers.get(from).get(random.nextInt(peers.get(from).size()));
        SimulatedSite caller = sites.get(from);
        String callee = sites.get(to).id;
        Delta request = caller.request(callee);
        if (request.needless() || !calling.add(List.of(from, to))) {
            return;
        }
        Consumer<Optional<Delta>> end = reply -> {
            reply.ifPresentOrElse(arrived -> caller.answered(callee, request, arrived), () -> caller.failed(callee));
            calling.remove(List.of(from, to));
        };
        inFlight.add(() -> {
            if (isLost(from, to)) {
                end.accept(Optional.empty());
                // It may yet arrive, long after its sender gave up.
                if (random.nextInt(4) == 0) {
                    inFlight.add(() -> sites.get(to).reply(caller.id, request));
                }
                return;
            }
            Delta reply = sites.get(to).reply(caller.id, request);
            inFlight.add(() -> end.accept(isLost(from, to) ? Optional.empty() : Optional.of(reply)));
        });
    }

    private boolean isLost(int from, int to) {
        return side[from] != side[to] || random.nextInt(5) == 0;
    }

    /** A site that has started calls each peer once. After that, a round with nothing to send is skipped. */
    private int sweepsUntilSilent() {
        for (int restarted : List.of(1, 2)) {
            peers.get(restarted).forEach(peer -> sites.get(restarted).call(sites.get(peer)));
        }
        int sweeps = 0;
        for (boolean spoke = true; spoke && sweeps < 20; sweeps++) {
            spoke = false;
            for (int i = 0; i < SITES; i++) {
                for (int j : peers.get(i)) {
                    if (!sites.get(i).request(sites.get(j).id).needless()) {
                        sites.get(i).call(sites.get(j));
                        spoke = true;
                    }
                }
            }
        }
        return sweeps;
    }
}
