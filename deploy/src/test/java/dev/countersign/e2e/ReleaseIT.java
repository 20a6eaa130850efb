package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.client.NodeClient;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The first release's command, agent, filter and server, each working with a current server. */
class ReleaseIT {
    private static Server current;
    private static Server released;
    private static ReleasedService service;

    @BeforeAll
    static void start() throws IOException {
        released = asSite(Release.server("released"), "released").launch();
        current = asSite(new Server("current"), "current").start();
        current.api()
                .admin(
                        "PUT",
                        "policies/" + ReleasedService.POLICY,
                        Map.of("mode", "enforce", "schemes", List.of("rfc9421")))
                .ok();
        service = new ReleasedService(current);
        released.awaitReady();
        pin(current, released, "released");
        pin(released, current, "current");
    }

    @AfterAll
    static void stop() {
        Stream.of(current, released).filter(Objects::nonNull).forEach(Server::close);
        if (service != null) {
            service.close();
        }
    }

    @Test
    void theReleasedCommandAdministersJoinsAndSigns(@TempDir Path folder) {
        String name = Api.unique("command");
        Release.run(current, "keyring create %s", name).ok();
        Release.run(current, "policy set %s --mode enforce", name).ok();
        String ticket = Release.run(current, "ticket create --node %s --keyring %s --quiet", name, name)
                .ok()
                .out();
        Release.join(current, folder, ticket.strip());
        Release.run(current, "rekey --dir %s", folder).ok();

        String whoami = "/api/v1/whoami/" + name;
        assertThat(Release.run(current, "request --dir %s -d text %s", folder, whoami)
                        .ok()
                        .out())
                .contains(name);
        Release.run(current, "node revoke %s", name).ok();
        assertThat(Release.run(current, "request -i --dir %s %s", folder, whoami)
                        .out())
                .contains("401");

        waiting().until(() -> current.api().admin("GET", "rejections").text().contains(name));
        for (String line : List.of("node list", "keyring list", "policy list", "ticket list", "rejections", "audit")) {
            assertThat(Release.run(current, line).ok().out()).as(line).contains(name);
        }
        assertThat(Release.run(current, "sites status").ok().out()).contains("released");
    }

    @Test
    void theReleasedAgentFollowsARotation(@TempDir Path folder) throws IOException {
        String name = Api.unique("agent");
        Api api = current.api();
        api.admin(
                        "PUT",
                        "keyrings/" + name,
                        Map.of("secret", "the secret before the rotation, for this test", "quietPeriod", "1s"))
                .ok();
        Path node = Release.join(current, folder.resolve("node"), ticket(api, name, List.of(name)));
        Path secret = folder.resolve("secret");
        Process agent = Release.command(
                        current, "agent --dir %s --interval 500ms --write %s", node, name + "=" + secret)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("output").toFile())
                .start();
        try {
            waiting().until(() -> Files.exists(secret));
            assertThat(secret).content().startsWith("the secret before");

            api.admin("POST", "keyrings/" + name + "/rotate").ok();

            // A version is promoted, and the old one retired, only once the agent has confirmed each step.
            waiting()
                    .until(() -> api.admin("GET", "keyrings/" + name)
                            .json()
                            .get("versions")
                            .findValuesAsText("state")
                            .contains("retired"));
            assertThat(secret).content().isNotEmpty().doesNotStartWith("the secret before");
        } finally {
            agent.destroyForcibly().onExit().join();
        }
    }

    @Test
    void theReleasedFilterLearnsOfCallersAndRevocationsAndReportsItsRejections() {
        TestCaller caller = TestCaller.register(current.api(), SchemeName.RFC9421);
        current.api()
                .admin(
                        "PUT",
                        "policies/" + ReleasedService.POLICY,
                        Map.of("mode", "enforce", "schemes", List.of("rfc9421"), "callers", List.of(caller.name())))
                .ok();
        waiting().until(() -> service.order(caller).text().startsWith(caller.name() + " ordered"));

        current.api().admin("POST", "nodes/" + caller.name() + "/revoke").ok();

        caller.assertRefused(
                waiting().until(() -> service.order(caller), answer -> answer.status() != 200), Reason.REVOKED);
    }

    @Test
    void callersAndRevocationsTravelBothWaysBetweenAReleasedSiteAndACurrentOne() {
        for (List<Server> way : List.of(List.of(current, released), List.of(released, current))) {
            TestCaller atHome = TestCaller.register(way.get(0).api(), SchemeName.RFC9421);
            TestCaller away = new TestCaller(way.get(1).api(), atHome.name(), atHome.scheme(), atHome.keys());
            waiting().until(() -> Api.send(away.signed()).status() == 200);

            away.api().admin("POST", "nodes/" + away.name() + "/revoke").ok();

            atHome.assertRefused(
                    waiting().until(() -> Api.send(atHome.signed()), answer -> answer.status() != 200), Reason.REVOKED);
        }
    }

    @Test
    void aNodeKeepsItsKeyAndSaysWhyWhileAReleasedSiteIsLinked(@TempDir Path folder) {
        String name = Api.unique("rekeying");
        Release.join(current, folder, ticket(current.api(), name, List.of()));
        NodeKey key = NodeClient.open(folder).signingKey().publicKey();

        waiting()
                .until(() -> Operator.of(current)
                        .run("agent --once --rekey-every 1s --dir %s", folder)
                        .ok()
                        .err()
                        .contains("site 'released' runs an older release"));

        assertThat(NodeClient.open(folder).signingKey().publicKey()).isEqualTo(key);
        assertThat(current.api().admin("GET", "nodes/" + name).json().has("rekey"))
                .isFalse();
    }

    @Test
    void aSuspendedNodeIsNotAllowlistedAtAReleasedSiteWhichCannotLiftThat() {
        TestCaller caller = TestCaller.register(current.api(), SchemeName.RFC9421);
        TestCaller away = new TestCaller(released.api(), caller.name(), caller.scheme(), caller.keys());
        String entry = "allowlist/" + caller.name();
        waiting().until(() -> Api.send(away.signed()).status() == 200);

        Operator.of(current).run("node suspend %s --reason odd", caller.name()).ok();
        away.assertRefused(
                waiting().until(() -> Api.send(away.signed()), answer -> answer.status() != 200),
                Reason.NOT_ALLOWLISTED);
        released.api().admin("PUT", entry);
        waiting().until(() -> released.api().admin("GET", entry).status() == 404);
        caller.assertRefused(Api.send(caller.signed()), Reason.SUSPENDED);

        Operator.of(current).run("node resume %s", caller.name()).ok();
        Api.send(caller.signed()).ok();
        waiting().until(() -> Api.send(away.signed()).status() == 200);
    }

    @Test
    void eachSiteRedeemsTheOthersTickets(@TempDir Path folder) {
        for (List<Server> way : List.of(List.of(current, released), List.of(released, current))) {
            String name = Api.unique("traveller");
            Api issuer = way.get(0).api();
            String ticket = ticket(issuer, name, List.of());
            waiting()
                    .until(() -> way.get(1).api().admin("GET", "tickets").text().contains(name));

            Operator.of(way.get(1))
                    .run("join --ticket %s --dir %s", ticket, folder.resolve(name))
                    .ok();

            waiting().until(() -> issuer.admin("GET", "nodes/" + name).status() == 200);
        }
    }

    @Test
    void aReleasedSiteNeitherRedeemsAScopesTicketNorLiftsTheScopeOfAVerifier(@TempDir Path folder) {
        String name = Api.unique("shop");
        Api team = new Api(
                current.url(),
                current.api()
                        .admin("POST", "tokens", Map.of("name", name, "role", "admin", "scope", List.of(name + "*")))
                        .ok()
                        .json()
                        .get("token")
                        .asText());
        String ticket = ticket(team, name + "-job", List.of());
        team.admin("PUT", "policies/" + name, Map.of("mode", "enforce", "schemes", List.of("rfc9421")))
                .ok();
        team.admin("PUT", "nodes/" + name, Map.of("verifies", List.of(name))).ok();

        // Changes arrive in order, so the ticket's record is there too.
        JsonNode there = waiting()
                .until(() -> released.api().admin("GET", "nodes/" + name), answer -> answer.status() == 200)
                .json();
        assertThat(there.get("verifies")).extracting(JsonNode::asText).containsExactly(name + " within " + name + "*");
        assertThat(released.api().admin("GET", "tickets").text()).doesNotContain(name);
        assertThat(Operator.of(released)
                        .run("join --ticket %s --dir %s", ticket, folder)
                        .err())
                .isNotEmpty();
        assertThat(released.api().admin("GET", "nodes/" + name + "-job").status())
                .isEqualTo(404);

        released.api().admin("PUT", "nodes/" + name, Map.of("role", "edited")).ok();
        JsonNode back = waiting()
                .until(
                        () -> current.api().admin("GET", "nodes/" + name).json(),
                        node -> node.get("role").asText().equals("edited"));
        assertThat(back.get("verifies")).extracting(JsonNode::asText).containsExactly(name);
        assertThat(back.get("scope")).extracting(JsonNode::asText).containsExactly(name + "*");
    }

    @Test
    void aReleasedVerifierBlocksARestrictionUntilItIsForcedAndThenAdmitsNobody() {
        TestCaller caller = TestCaller.register(current.api(), SchemeName.RFC9421);
        String route = "policies/" + ReleasedService.POLICY;
        Map<String, Object> policy = new HashMap<>(Map.of(
                "mode",
                "enforce",
                "schemes",
                List.of("rfc9421"),
                "bodyLimit",
                "4GiB",
                "upstream",
                "http://shop_orders:9000"));
        current.api().admin("PUT", route, policy).ok();
        waiting().until(() -> service.order(caller).status() == 200);

        policy.put("requireOwnKey", true);
        Answer refused = current.api().admin("PUT", route, policy);
        assertThat(refused.status()).isEqualTo(409);
        assertThat(refused.json().get("detail").asText())
                .contains("node '" + ReleasedService.NODE + "'", "requireOwnKey");

        Operator.Outcome forced = Operator.of(current)
                .run("policy set %s --require-own-key --force", ReleasedService.POLICY)
                .ok();
        assertThat(forced.err()).contains("UNSUPPORTED", ReleasedService.NODE);
        waiting().until(() -> service.order(caller).status() == 401);

        policy.remove("requireOwnKey");
        current.api().admin("PUT", route, policy).ok();
        waiting().until(() -> service.order(caller).status() == 200);
    }

    @Test
    void aReleasedSiteBetweenTwoCurrentOnesGetsAStandInAndRemovesNoRestriction() {
        try (Server far = asSite(new Server("far"), "far").start()) {
            pin(far, released, "released");
            pin(released, far, "far");
            TestCaller caller = TestCaller.register(current.api(), SchemeName.RFC9421);
            String route = "policies/" + caller.name();
            waiting().until(() -> far.api().admin("GET", route).status() == 200);

            Map<String, Object> policy = Map.of(
                    "mode",
                    "enforce",
                    "schemes",
                    List.of("rfc9421"),
                    "requireOwnKey",
                    true,
                    "bodyLimit",
                    "4GiB",
                    "upstream",
                    "http://shop_orders:9000");
            Answer refused = current.api().admin("PUT", route, policy);
            assertThat(refused.status()).isEqualTo(409);
            assertThat(refused.json().get("sites")).extracting(JsonNode::asText).containsExactly("released");
            current.api().admin("PUT", route + "?force=true", policy).ok();

            waiting()
                    .until(() -> far.api()
                            .admin("GET", route)
                            .json()
                            .get("requireOwnKey")
                            .asBoolean());
            JsonNode standIn = released.api().admin("GET", route).json();
            assertThat(standIn.get("callers")).isEmpty();
            assertThat(standIn.get("bodyLimit").asLong()).isEqualTo(64 << 20);
            assertThat(standIn.has("upstream")).isFalse();

            released.api()
                    .admin("PUT", route, Map.of("mode", "off", "schemes", List.of("rfc9421")))
                    .ok();
            waiting().until(() -> released.api().admin("GET", route).json().has("callers"));
            // Changes arrive in order, so each site has the edit by the time that it has this one.
            String later = "allowlist/" + Api.unique("later");
            released.api().admin("PUT", later).ok();
            for (Server site : List.of(current, far)) {
                waiting().until(() -> site.api().admin("GET", later).status() == 200);
                JsonNode kept = site.api().admin("GET", route).json();
                assertThat(kept.get("requireOwnKey").asBoolean()).isTrue();
                assertThat(kept.get("mode").asText()).isEqualTo("enforce");
                assertThat(kept.get("bodyLimit").asLong()).isEqualTo(4L << 30);
                assertThat(kept.get("warning").asText()).contains("site 'released'");
                assertThat(Api.send(new TestCaller(site.api(), caller.name(), caller.scheme(), caller.keys()).signed())
                                .status())
                        .isEqualTo(200);
            }
        }
    }

    private static Server asSite(Server server, String id) {
        return server.set("SITE_ID", id).set("SITE_MODE", "forwarding").set("GOSSIP_INTERVAL", "1s");
    }

    private static void pin(Server site, Server peer, String peerId) {
        JsonNode keys = peer.api().get("/api/gossip/kem-info").ok().json();
        site.api()
                .admin(
                        "PUT",
                        "peers/" + peerId,
                        ((ObjectNode) keys).put("url", peer.url().toString()))
                .ok();
        site.api().admin("PUT", "allowlist/" + peerId).ok();
    }

    private static String ticket(Api api, String node, List<String> keyrings) {
        return api.admin("POST", "tickets", Map.of("node", node, "keyrings", keyrings))
                .ok()
                .json()
                .get("ticket")
                .asText();
    }

    private static ConditionFactory waiting() {
        return await().atMost(Duration.ofMinutes(2)).pollInterval(Duration.ofMillis(250));
    }
}
