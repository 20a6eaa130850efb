package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.client.Joiner;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.seal.SealedMessage;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three servers in mode {@code strict}, which includes the others. East and west reach each other through the hub. */
class SitesIT {
    private static final String SYNC = "/api/gossip/sync";
    private static final String TICKET = "/api/internal/ticket";
    private static final int MAX_BYTES = 2_000_000;
    private static final Map<String, Server> SERVERS = new HashMap<>();

    private static SiteProxy proxy;
    private static Api east;
    private static Api hub;
    private static Api west;

    @BeforeAll
    static void start() throws IOException {
        for (String id : List.of("east", "hub", "west")) {
            SERVERS.put(
                    id,
                    new Server(id)
                            .set("SITE_ID", id)
                            .set("SITE_MODE", "strict")
                            .set("QUORUM_TIMEOUT", "20s")
                            .set("GOSSIP_INTERVAL", "1s")
                            .set("GOSSIP_MAX_BYTES", String.valueOf(MAX_BYTES))
                            .launch());
            SERVERS.get(id).awaitReady();
        }
        east = SERVERS.get("east").api();
        hub = SERVERS.get("hub").api();
        west = SERVERS.get("west").api();
        proxy = new SiteProxy(SERVERS);
        for (String spoke : List.of("east", "west")) {
            pin(spoke, "hub");
            pin("hub", spoke);
        }
        converge();
    }

    @AfterAll
    static void stop() {
        SERVERS.values().forEach(Server::close);
        if (proxy != null) {
            proxy.close();
        }
    }

    @AfterEach
    void heal() {
        proxy.heal();
        if (hub.admin("GET", "peers/west").status() == 404) {
            pin("hub", "west");
            converge();
        }
    }

    @Test
    void nodesAtTwoSitesGoThroughRotationsWithoutOneFailedRequest(@TempDir Path folder) {
        String keyring = "keyrings/" + Fleet.NAME;
        try (Fleet fleet = new Fleet(List.of(east, west), folder, 4, SitesIT::converge)) {
            ConditionFactory flawless =
                    waiting().failFast(() -> assertThat(fleet.failures()).isEmpty());
            flawless.until(() -> fleet.hasUsed(1));

            fleet.silence(1);
            east.admin("POST", keyring + "/rotate").ok();
            flawless.during(Duration.ofSeconds(2))
                    .until(
                            () -> read(east, keyring, "/rotation/summary"),
                            "Version 2 waits to be promoted: node-1 has not confirmed version 2."::equals);
            fleet.resume(1);
            flawless.until(() ->
                    fleet.hasUsed(2) && read(west, keyring, "/rotation/next").equals("none"));

            west.admin("PUT", keyring, Map.of("site", "west")).ok();
            west.admin("POST", keyring + "/rotate").ok();
            flawless.until(() ->
                    fleet.hasUsed(3) && read(east, keyring, "/rotation/next").equals("none"));

            System.out.println("After two rotations: " + fleet.tally());
            assertThat(fleet.failures()).isEmpty();
            assertThat(read(east, keyring, "/primaryVersion")).isEqualTo("3");
        }
    }

    @Test
    void aSiteThatIsCutOffVerifiesAndRevokesButAdmitsNobodyAndThenCatchesUp() {
        TestCaller kept = TestCaller.register(east, SchemeName.RFC9421);
        TestCaller revoked = TestCaller.register(east, SchemeName.RFC9421);
        converge();
        proxy.isolate("west");

        assertThat(Api.send(at(west, kept).signed()).status()).isEqualTo(200);
        Answer refusal = west.admin("POST", "tickets", Map.of("node", "newcomer"));
        assertThat(refusal.status()).isEqualTo(503);
        assertThat(refusal.text()).contains("needs 2 votes of 3 sites");
        west.admin("POST", "nodes/" + revoked.name() + "/revoke").ok();
        east.admin("PUT", "nodes/" + revoked.name(), Map.of("role", "admin")).ok();
        TestCaller late = TestCaller.register(east, SchemeName.RFC9421);
        assertThat(Api.send(revoked.signed()).status()).isEqualTo(200);

        proxy.heal();
        converge();
        revoked.assertRefused(Api.send(revoked.signed()), Reason.REVOKED);
        assertThat(Api.send(at(west, late).signed()).status()).isEqualTo(200);
    }

    @Test
    void aTicketIsRedeemedThroughOneRelayAndASecondGets508(@TempDir Path folder) {
        String ticket = east.admin("POST", "tickets", Map.of("node", "traveller"))
                .ok()
                .json()
                .get("ticket")
                .asText();
        waiting().until(() -> west.admin("GET", "tickets").text().contains("traveller"));

        new Joiner(new ServerAddress(west.url(), null), folder.resolve("first"))
                .byTicket(ticket)
                .refresh();

        assertThatThrownBy(() ->
                        new Joiner(new ServerAddress(east.url(), null), folder.resolve("second")).byTicket(ticket))
                .hasMessageContaining("already used");
        byte[] relayed = proxy.lastServed("hub", "east", TICKET);
        assertThat(relayed).isNotNull().isEqualTo(proxy.lastServed("west", "hub", TICKET));
        assertThat(Api.send(post(hub, TICKET, relayed).header(SiteProxy.RELAYED, "1"))
                        .status())
                .isEqualTo(508);
    }

    @Test
    void aRequestServesOncePerSiteUnlessItsPolicyClaimsNoncesAtHome() {
        TestCaller local = TestCaller.register(east, SchemeName.HMAC_HEADERS);
        TestCaller home = TestCaller.register(east, SchemeName.HMAC_HEADERS, Map.of("nonces", "home-site"));
        converge();

        assertThat(statusesOfOneRequest(local)).containsExactly(200, 200, 200);
        assertThat(statusesOfOneRequest(home)).containsExactly(200, 401, 401);
    }

    @Test
    void tamperedReplayedMisdirectedAndOversizedMessagesAreRefused() {
        byte[] served = waiting().until(() -> proxy.lastServed("hub", "east", SYNC), Objects::nonNull);
        byte[] tampered = served.clone();
        tampered[served.length / 2] ^= 1;

        assertThat(Api.send(post(east, SYNC, tampered)).status()).isEqualTo(401);
        assertThat(Api.send(post(east, SYNC, tampered)).header("WWW-Authenticate"))
                .isEqualTo("Countersign");
        assertThat(Api.send(post(east, SYNC, served)).text()).contains("served before");
        assertThat(Api.send(post(west, SYNC, served)).status()).isEqualTo(401);
        assertThat(Api.send(post(east, TICKET, served)).status()).isEqualTo(401);
        assertThat(Api.send(post(east, SYNC, Arrays.copyOf(served, MAX_BYTES + 1)))
                        .status())
                .isEqualTo(413);
        assertThat(east.get("/api/gossip/stats").json().at("/refused/too-large").asInt())
                .isOne();
    }

    @Test
    void aConsoleLoginIsGoodAtEverySiteUntilALogoutOrANewWrappingKey() {
        Visitor atEast = new Visitor(east);
        Visitor atWest = new Visitor(west);
        for (Runnable end : List.<Runnable>of(
                () -> atEast.post(
                        "/console/logout", Map.of("csrf", Visitor.field(atEast.get("/console/nodes.xhtml"), "csrf"))),
                () -> hub.admin("PUT", "wrapping-key", Map.of()).ok())) {
            atEast.logIn("admin", SERVERS.get("east").adminPassword());
            atWest.cookies.put(Visitor.LOGIN_COOKIE, atEast.cookies.get(Visitor.LOGIN_COOKIE));
            assertThat(atWest.get("/console/nodes.xhtml").status()).isEqualTo(200);

            end.run();

            waiting()
                    .until(() -> atWest.get("/console/nodes.xhtml")
                            .header("Location")
                            .contains("login"));
        }
    }

    @Test
    void removingASiteShutsItOutEverywhereAndReplacesWhatItKnew() {
        east.admin("PUT", "keyrings/shared", Map.of("quietPeriod", "1s")).ok();
        converge();

        east.admin("DELETE", "peers/west").ok();

        waiting().until(() -> read(hub, "keyrings/shared", "/primaryVersion").equals("2"));
        waiting().until(() -> read(hub, "wrapping-key", "/id").equals(read(east, "wrapping-key", "/id")));
        west.admin("PUT", "keyrings/late", Map.of()).ok();
        waiting().until(() -> read(west, "peers/hub", "/lastError").contains("answered 401"));
        assertThat(hub.admin("GET", "keyrings/late").status()).isEqualTo(404);
        assertThat(hub.get("/api/gossip/wrapping-key?site=west").status()).isEqualTo(403);
        assertThat(read(west, "wrapping-key", "/id")).isNotEqualTo(read(hub, "wrapping-key", "/id"));
        assertThat(read(west, "keyrings/shared", "/primaryVersion")).isEqualTo("1");
    }

    private static void pin(String site, String peer) {
        ObjectNode keys = (ObjectNode)
                SERVERS.get(peer).api().get("/api/gossip/kem-info").ok().json();
        Api api = SERVERS.get(site).api();
        api.admin("PUT", "peers/" + peer, keys.put("url", proxy.url(site, peer)))
                .ok();
        api.admin("PUT", "allowlist/" + peer).ok();
    }

    private static void converge() {
        waiting()
                .until(() -> Stream.of(east, hub, west)
                                .map(site ->
                                        site.admin("GET", "sites/digest").ok().json())
                                .distinct()
                                .count()
                        == 1);
    }

    private static ConditionFactory waiting() {
        return await().atMost(Duration.ofMinutes(2)).pollInterval(Duration.ofMillis(250));
    }

    private static String read(Api site, String path, String pointer) {
        return site.admin("GET", path).ok().json().at(pointer).asText();
    }

    private static TestCaller at(Api site, TestCaller caller) {
        return new TestCaller(site, caller.name(), caller.scheme(), caller.keys());
    }

    /** The scheme does not sign the host, so the same headers verify at each site. */
    private static List<Integer> statusesOfOneRequest(TestCaller caller) {
        HttpRequest signed = caller.signed();
        return Stream.of(west, hub, east)
                .map(site -> HttpRequest.newBuilder(signed, (name, value) -> true)
                        .uri(site.at(signed.uri().getRawPath())))
                .map(request -> Api.send(request).status())
                .toList();
    }

    private static HttpRequest.Builder post(Api site, String path, byte[] body) {
        return HttpRequest.newBuilder(site.at(path))
                .header("Content-Type", SealedMessage.MEDIA_TYPE)
                .POST(HttpRequest.BodyPublishers.ofByteArray(body));
    }
}
