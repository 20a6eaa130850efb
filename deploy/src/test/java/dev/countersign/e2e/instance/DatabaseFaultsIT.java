package dev.countersign.e2e.instance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.client.Heartbeats;
import dev.countersign.client.Joiner;
import dev.countersign.client.NodeClient;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Operator;
import dev.countersign.e2e.Server;
import dev.countersign.e2e.TestCaller;
import dev.countersign.e2e.Visitor;
import dev.countersign.e2e.console.OverviewJourney;
import dev.countersign.ejb.TestPostgres;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** Two instances on the database store. The tests pass in any order, and the given one saves a start. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class DatabaseFaultsIT {
    private static TestPostgres postgres;
    private static TestPostgres.Db database;
    private static Servers servers;

    @BeforeAll
    static void startTogether() {
        postgres = new TestPostgres();
        database = postgres.newDatabase();
        // A killed instance holds up a retirement for as long as it might still have been serving.
        servers = new Servers("database", 2, database, i -> Map.of("SNAPSHOT_MAX_AGE", "15s"));
    }

    @BeforeEach
    void replaceAKilledInstance() {
        for (Server server : servers.all()) {
            if (!server.isRunning()) {
                database.update("delete from instance where id <> (select holder from lease)");
                server.start();
            }
        }
    }

    @AfterAll
    static void stop() {
        try (TestPostgres last = postgres) {
            Optional.ofNullable(servers).ifPresent(Servers::close);
        }
    }

    @Test
    void instancesThatStartTogetherMigrateOnce() {
        assertThat(database.query("select version from flyway_schema_history"))
                .contains("1")
                .doesNotHaveDuplicates();
    }

    @Test
    void consoleAndCommandListBothInstances() {
        servers.leaseHolder();
        Server server = servers.get(1);
        List<String> ids = database.query("select left(id::text, 8) from instance");
        Visitor visitor = new Visitor(server.api());
        visitor.logIn("admin", server.adminPassword());
        Operator operator = new Operator(Map.of(
                "COUNTERSIGN_URL",
                server.url().toString(),
                "COUNTERSIGN_ADMIN_TOKEN",
                server.api().token()));

        assertThat(ids).hasSize(2);
        assertThat(visitor.get("/console/instances.xhtml").ok().text())
                .contains(ids)
                .containsOnlyOnce("holds the lease")
                .containsOnlyOnce("serves this page");
        assertThat(operator.run("instances").ok().out())
                .contains(ids)
                .hasLineCount(3)
                .containsPattern("healthy +yes +database")
                .containsPattern("healthy +no +database");
    }

    @Test
    void eachOfAThousandRequestsSentToBothAtOnceIsAcceptedOnce() {
        servers.assertEachOfAThousandIsAcceptedOnce();
    }

    @Test
    void whilePostgresIsDeadEveryRequestGets503AndAfterwardsNoEarlierNonceIsAccepted() {
        TestCaller caller = servers.newCaller();
        List<Load> loads = servers.all().stream()
                .map(server -> new Load(server, caller::signed))
                .toList();
        Instant dead;
        Instant restarting;
        try {
            loads.forEach(load -> load.awaitMore(200));
            postgres.kill();
            dead = Instant.now();
            try {
                Servers.waiting()
                        .until(() ->
                                loads.stream().allMatch(load -> load.since(dead).size() >= 4));
                servers.all()
                        .forEach(server -> assertThat(
                                        server.api().get("/api/v1/ready").status())
                                .isEqualTo(503));
            } finally {
                restarting = Instant.now();
                postgres.start();
            }
            loads.forEach(load -> load.awaitMore(200));
        } finally {
            loads.forEach(Load::close);
        }

        Instant until = restarting;
        for (int i = 0; i < 2; i++) {
            Load load = loads.get(i);
            assertThat(load.since(dead))
                    .filteredOn(sent -> sent.at().plus(sent.took()).isBefore(until))
                    .isNotEmpty()
                    .extracting(Load.Sent::status)
                    .containsOnly(503);
            assertThat(load.all()).allSatisfy(sent -> {
                assertThat(sent.status()).as(sent.text()).isIn(200, 503);
                assertThat(sent.took()).isLessThan(Duration.ofSeconds(5));
            });
            assertAllAreReplays(load.accepted(), servers.get(1 - i));
        }
        servers.get(0).api().admin("POST", "nodes/" + caller.name() + "/revoke").ok();
        await().atMost(Duration.ofSeconds(2))
                .until(() -> Servers.send(servers.get(1), caller.signed()).status() == 401);
    }

    @Test
    @Tag("long")
    void aPausedHolderLosesTheLeaseWithinThirtySecondsAndWakesWithoutIt() throws Exception {
        Server paused = servers.leaseHolder();
        Server other = otherThan(paused);

        signal("-STOP", paused);
        try {
            await().atMost(Duration.ofSeconds(30)).until(() -> Servers.holdsLease(other));
        } finally {
            signal("-CONT", paused);
        }

        Servers.waiting().during(Duration.ofSeconds(5)).until(() -> Servers.holdsLease(other));
        assertThat(Servers.holdsLease(paused)).isFalse();
        // It serves again, unaided.
        servers.newCaller();
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void theSurvivorFinishesTheRotationOfAKilledInstanceAndFailsNoRequest(@TempDir Path folder) {
        Server victim = servers.leaseHolder();
        Server survivor = otherThan(victim);
        Api api = survivor.api();
        NodeClient node = joinedNode(api, folder);
        Supplier<HttpRequest> requests = () -> node.signer(SchemeName.HMAC_HEADERS)
                .sign(HttpRequest.newBuilder(api.at("/api/v1/whoami/orders"))
                        .timeout(Duration.ofSeconds(30))
                        .build());
        Servers.waiting().until(() -> Servers.send(victim, requests.get()).status() == 200);

        Load onVictim = new Load(victim, requests);
        Load onSurvivor = new Load(survivor, requests);
        try (onVictim;
                onSurvivor) {
            // The node sends no heartbeat yet, so the rotation stays staged.
            victim.api().admin("POST", "keyrings/orders/rotate").ok();
            onVictim.awaitMore(200);
            victim.kill();
            Instant killed = Instant.now();
            onVictim.close();
            // While their secret still verifies, so that only their nonces stand in the way.
            assertAllAreReplays(onVictim.accepted(), survivor);

            try (Heartbeats heartbeats = node.startHeartbeats(Duration.ofSeconds(1))) {
                Servers.waiting().until(() -> Servers.holdsLease(survivor));
                assertThat(Instant.now()).isBefore(killed.plusSeconds(30));
                Servers.waiting().until(() -> states(api).equals(Map.of(1, "retired", 2, "primary")));
                onSurvivor.awaitMore(200);
            }
        }

        assertThat(onSurvivor.all())
                .allSatisfy(sent -> assertThat(sent.status()).as(sent.text()).isEqualTo(200));
        assertThat(onSurvivor.all())
                .last()
                .extracting(Load.Sent::text)
                .asString()
                .contains("\"secretVersion\":2");
        String killedId = api.admin("GET", "site")
                .json()
                .get("instances")
                .valueStream()
                .filter(instance -> !instance.get("answering").asBoolean())
                .reduce((older, newer) -> newer)
                .orElseThrow()
                .get("id")
                .asText();
        OverviewJourney.follow(survivor, killedId.substring(0, 8), "Instances");
    }

    private static NodeClient joinedNode(Api api, Path folder) {
        api.admin("PUT", "keyrings/orders", Map.of("quietPeriod", "2s")).ok();
        api.admin("PUT", "policies/orders", Map.of("mode", "enforce", "schemes", List.of("hmac-headers")))
                .ok();
        JsonNode ticket = api.admin("POST", "tickets", Map.of("node", "billing", "keyrings", List.of("orders")))
                .ok()
                .json();
        return new Joiner(new ServerAddress(api.url(), null), folder.resolve("billing"))
                .byTicket(ticket.get("ticket").asText());
    }

    private static Map<Integer, String> states(Api api) {
        Map<Integer, String> states = new HashMap<>();
        api.admin("GET", "keyrings/orders")
                .ok()
                .json()
                .get("versions")
                .forEach(version -> states.put(
                        version.get("version").asInt(), version.get("state").asText()));
        return states;
    }

    private static void assertAllAreReplays(List<HttpRequest> accepted, Server at) {
        assertThat(accepted)
                .isNotEmpty()
                .extracting(request -> Servers.send(at, request).status())
                .containsOnly(401);
    }

    private static Server otherThan(Server server) {
        return servers.get(server == servers.get(0) ? 1 : 0);
    }

    private static void signal(String signal, Server server) throws IOException, InterruptedException {
        assertThat(new ProcessBuilder("/bin/sh", "-c", "kill " + signal + " " + server.pid())
                        .start()
                        .waitFor())
                .isZero();
    }
}
