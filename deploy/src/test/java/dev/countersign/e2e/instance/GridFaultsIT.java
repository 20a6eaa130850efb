package dev.countersign.e2e.instance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.e2e.Server;
import dev.countersign.e2e.TestCaller;
import dev.countersign.ejb.TestGridNetwork;
import dev.countersign.ejb.TestPostgres;
import dev.countersign.ejb.Together;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Three instances on the grid store. */
@Tag("long")
class GridFaultsIT {
    private static TestGridNetwork network;
    private static Servers servers;

    private final List<HttpRequest> accepted = new ArrayList<>();

    @BeforeAll
    static void start() {
        network = new TestGridNetwork(3);
        servers = new Servers("grid", 3, TestPostgres.shared().newDatabase(), network::settings);
    }

    @AfterAll
    static void stop() {
        Optional.ofNullable(servers).ifPresent(Servers::close);
        Optional.ofNullable(network).ifPresent(TestGridNetwork::close);
    }

    @Test
    void eachOfAThousandRequestsSentToTwoAtOnceIsAcceptedOnce() {
        servers.assertEachOfAThousandIsAcceptedOnce();
    }

    @Test
    void aMemberThatIsCutOffAnswers503AndNoReplayIsAcceptedBeforeDuringOrAfter() {
        TestCaller caller = servers.newCaller();
        Server minority = servers.get(2);
        awaitAccepting(caller, servers.all());

        network.cutOff(2);
        try (Load load = new Load(minority, caller::signed)) {
            awaitAccepting(caller, servers.all().subList(0, 2));
            load.awaitMore(503);
            assertThat(load.all()).extracting(Load.Sent::status).containsOnly(503);
            assertThat(minority.api().get("/api/v1/ready").status()).isEqualTo(503);
        } finally {
            network.heal();
        }

        awaitAccepting(caller, servers.all());
        assertThat(replayEverywhere()).containsOnly(401);
    }

    /** Each turn also replays all that was accepted so far. */
    private void awaitAccepting(TestCaller caller, List<Server> at) {
        Servers.waiting().until(() -> {
            List<HttpRequest> fresh = Together.run(at.size() * 4, i -> {
                        // Every other one is dated near the window's future edge.
                        Duration ahead = Duration.ofSeconds(i % 2 * 290);
                        HttpRequest request = caller.signed("POST", caller.whoami(""), "{}", ahead);
                        return Optional.of(request)
                                .filter(one -> Servers.send(at.get(i / 4), one).status() == 200);
                    })
                    .stream()
                    .flatMap(Optional::stream)
                    .toList();
            boolean all = fresh.size() == at.size() * 4;
            accepted.addAll(all || accepted.size() < 40 ? fresh : List.of());
            assertThat(replayEverywhere()).isSubsetOf(401, 503);
            return all;
        });
    }

    private List<Integer> replayEverywhere() {
        return accepted.isEmpty()
                ? List.of()
                : Together.run(
                        accepted.size() * 3,
                        i -> Servers.send(servers.get(i % 3), accepted.get(i / 3))
                                .status());
    }
}
