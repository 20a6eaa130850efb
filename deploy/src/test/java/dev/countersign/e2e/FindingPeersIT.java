package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.shell.Exit;
import dev.countersign.core.Digests;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.e2e.console.SitesJourney;
import dev.countersign.ejb.gossip.discovery.Kdc;
import dev.countersign.ejb.security.directory.Slapd;
import java.io.IOException;
import java.net.InetAddress;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The life of two sites that are neighbours in a topology that OpenLDAP holds: seeded by hand, then under Kerberos.
 * It is one scenario, since a start is slow. Their names resolve from a file, and never by DNS.
 */
class FindingPeersIT {
    private static final String EAST = "east.test";
    private static final String WEST = "west.test";

    private static final String SCHEMA = """
            attributetype ( 1.1.2.1.1 NAME 'ipaReplTopoSegmentLeftNode' SUP name )
            attributetype ( 1.1.2.1.2 NAME 'ipaReplTopoSegmentRightNode' SUP name )
            objectclass ( 1.1.2.2.1 NAME 'nsContainer' MUST cn )
            objectclass ( 1.1.2.2.2 NAME 'ipaReplTopoSegment' MUST ( cn $ ipaReplTopoSegmentLeftNode $ ipaReplTopoSegmentRightNode ) )
            """;

    private static final String SEGMENT = """
            dn: cn=east-to-west,%s
            objectClass: ipaReplTopoSegment
            ipaReplTopoSegmentLeftNode: east.test
            ipaReplTopoSegmentRightNode: west.test
            """;

    @TempDir
    static Path folder;

    private static Slapd slapd;
    private static Server east;
    private static Server west;
    private static TestCaller caller;

    @BeforeAll
    static void start() throws Exception {
        StringBuilder entries = new StringBuilder();
        String dn = Slapd.BASE;
        for (String container : List.of("etc", "ipa", "topology", "domain")) {
            dn = "cn=" + container + "," + dn;
            entries.append("dn: ").append(dn).append("\nobjectClass: nsContainer\n\n");
        }
        slapd = Slapd.start(folder.resolve("slapd"), SCHEMA, entries + SEGMENT.formatted(dn));
        east = new Server("east");
        west = new Server("west");
        configure(east, EAST, west).launch();
        configure(west, WEST, east).start();
        east.awaitReady();
    }

    @AfterAll
    static void stop() {
        east.close();
        west.close();
        slapd.close();
    }

    private static Server configure(Server site, String id, Server neighbour) throws IOException {
        Path hosts = Files.writeString(
                folder.resolve(id + ".hosts"),
                String.join(
                        " ",
                        "127.0.0.1 localhost",
                        EAST,
                        WEST,
                        InetAddress.getLocalHost().getHostName()));
        slapd.environment().forEach((name, value) -> site.set(name.replace("COUNTERSIGN_", ""), value));
        return site.set("SITE_ID", id)
                .set("GOSSIP_INTERVAL", "500ms")
                .set("TOPOLOGY_SUFFIX", Slapd.BASE)
                .set("TOPOLOGY_URL", "http://{host}:" + neighbour.url().getPort())
                .set(
                        "JAVA_OPTIONS",
                        Server.JAVA_OPTIONS + " -Djdk.net.hosts.file=" + hosts + " -Djava.security.krb5.conf="
                                + Kdc.shared().config());
    }

    private static ConditionFactory soon() {
        return await().atMost(Duration.ofMinutes(2));
    }

    private static JsonNode status(Server site) {
        return Operator.of(site).run("sites status --json").json();
    }

    private static String fingerprint(Server site) {
        return status(site).get("fingerprint").asText();
    }

    private static Path token(Server site) {
        return site.home().resolve("admin-token");
    }

    private static Operator.Outcome atBoth(String command) {
        return new Operator(Map.of())
                .run(
                        "sites " + command + " %s %s --token-file %s --token-file %s",
                        east.url(),
                        west.url(),
                        token(east),
                        token(west));
    }

    private static void assertEnded(Operator.Outcome outcome, Exit exit, String complaint) {
        assertThat(outcome.err()).contains(complaint);
        assertThat(outcome.exit()).isEqualTo(exit.code());
    }

    private static Answer register(String body) {
        return Api.send(HttpRequest.newBuilder(east.api().at("/api/gossip/register-kem"))
                .POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    private static int callWest() {
        return Api.send(caller.signed("GET", west.api().at("/api/v1/whoami/" + caller.name()), "", Duration.ZERO))
                .status();
    }

    @Test
    void twoSitesFindEachOtherPartAndReturn() {
        withoutAKeytabNeighboursAreFoundAndWarnedAbout();
        aBootstrapThatCannotFinishChangesNothing();
        bootstrapPinsBothWaysAndReturnsOnceTheSitesAgree();
        aWrongAddressIsNamedAndCanBeMended();
        aGivenWrappingKeyReachesTheOtherSiteAndNothingShowsASecret();
        theConsoleHasEveryAction();
        aWipedSiteReturnsByItselfUnderKerberos();
        aRemovedSiteIsShutOutUntilItIsBootstrappedAgain();
        bootstrapReplacesPinnedKeysOnlyWhenTold();
    }

    private void withoutAKeytabNeighboursAreFoundAndWarnedAbout() {
        soon().untilAsserted(() -> assertThat(
                        Operator.of(east).run("sites status").ok().err())
                .contains("there is no COUNTERSIGN_KEYTAB"));

        assertThat(Operator.of(east).run("sites status").out())
                .containsPattern("west.test +no-keys +topology .* http://west.test:"
                        + west.url().getPort() + "/");
        east.api().admin("GET", "allowlist/" + WEST).ok();
        soon().untilAsserted(() ->
                assertThat(status(west).at("/peers/0/state").asText()).isEqualTo("no-keys"));
    }

    private void aBootstrapThatCannotFinishChangesNothing() {
        Operator atEast = Operator.of(east);

        atEast.run("sites bootstrap %s %s", east.url(), west.url()).refused(Exit.DENIED, "At site 'west.test'");
        atEast.run("sites bootstrap %s %s", east.url(), east.url()).refused(Exit.INVALID, "Name each site once");
        atEast.run("sites bootstrap %s %s", east.url(), west.url() + "/wrong")
                .refused(Exit.UNAVAILABLE, "did not answer with a site's keys");
        atBoth("bootstrap --fingerprint " + fingerprint(east)).refused(Exit.BLOCKED, fingerprint(west));
        atBoth("bootstrap --address north=" + west.url()).refused(Exit.INVALID, "none of these sites");
        atEast.run("sites add %s", west.url()).refused(Exit.INVALID, "give it with --fingerprint");
        atEast.run("sites add %s --fingerprint %s", west.url(), fingerprint(east))
                .refused(Exit.BLOCKED, "which you did not give");
        assertThat(atBoth("bootstrap --dry-run").ok().out()).contains(fingerprint(east), fingerprint(west));
        assertEnded(atBoth("check --timeout 1s"), Exit.BLOCKED, "is in the state no-keys");

        assertThat(status(east).at("/peers/0/state").asText()).isEqualTo("no-keys");
        assertThat(status(west).at("/peers/0/state").asText()).isEqualTo("no-keys");
    }

    private void bootstrapPinsBothWaysAndReturnsOnceTheSitesAgree() {
        caller = TestCaller.register(east.api(), SchemeName.RFC9421);
        assertThat(status(east).get("wrappingKey")).isNotEqualTo(status(west).get("wrappingKey"));

        assertThat(atBoth("bootstrap --fingerprint " + fingerprint(west) + " --fingerprint " + fingerprint(east))
                        .ok()
                        .out())
                .contains("have converged");

        assertThat(status(east).at("/peers/0/fingerprint").asText()).isEqualTo(fingerprint(west));
        assertThat(Operator.of(west).run("sites status %s", EAST).ok().out()).contains(fingerprint(east), "in-sync");
        assertThat(status(east).get("wrappingKey")).isEqualTo(status(west).get("wrappingKey"));
        assertThat(callWest()).isEqualTo(200);
        assertThat(atBoth("bootstrap --json").json().get("sites")).hasSize(2);
    }

    private void aWrongAddressIsNamedAndCanBeMended() {
        assertEnded(
                atBoth("bootstrap --timeout 3s --address " + WEST + "=" + west.url() + "/wrong"),
                Exit.BLOCKED,
                "have not converged");
        soon().untilAsserted(() ->
                assertThat(Operator.of(east).run("sites status").err()).contains("answered 404"));

        Operator.of(east).run("sites add %s", west.url()).ok();
        atBoth("check").ok();
    }

    private void aGivenWrappingKeyReachesTheOtherSiteAndNothingShowsASecret() {
        String key = Base64.getEncoder().encodeToString(Digests.random(32));
        String before = status(east).at("/wrappingKey/id").asText();
        Operator.of(west)
                .pipe("c2hvcnQ=", "sites wrapping-key rotate --key-file -")
                .refused(Exit.INVALID, "32 bytes");

        JsonNode rotated = Operator.of(west)
                .pipe(key + "\n", "sites wrapping-key rotate --key-file - --json")
                .json();
        atBoth("check").ok();

        assertThat(Operator.of(east).run("sites wrapping-key show").ok().out())
                .contains(rotated.get("id").asText())
                .doesNotContain(before, key);
        Answer stats = east.api().get("/api/gossip/stats").ok();
        assertThat(stats.json().at("/peers/west.test/roundsDone").asInt()).isPositive();
        assertThat(stats.json().at("/peers/west.test/lastSync").isTextual()).isTrue();
        assertThat(stats.json().at("/counts/keyrings").asInt()).isEqualTo(1);
        assertThat(stats.text().replace("\"wrapping_key_pull_errors\":", ""))
                .doesNotContain("http", caller.name())
                .doesNotContainPattern("[\\w+/-]{24}");
    }

    private void theConsoleHasEveryAction() {
        SitesJourney.take(east, WEST);
        atBoth("check").ok();
    }

    private void aWipedSiteReturnsByItselfUnderKerberos() {
        caller = TestCaller.register(east.api(), SchemeName.RFC9421);
        String lost = fingerprint(west);
        String wrappingKey = status(east).at("/wrappingKey/id").asText();
        west.kill();
        east.kill();
        Kdc.shared().settings(EAST).forEach(east::set);
        Kdc.shared().settings(WEST).forEach(west::set);

        west.set("HOME", west.home() + "-anew").launch();
        east.start();
        west.awaitReady();

        soon().until(() -> callWest() == 200);
        atBoth("check").ok();
        assertThat(status(east).at("/peers/0/fingerprint").asText())
                .isEqualTo(fingerprint(west))
                .isNotEqualTo(lost);
        assertThat(status(west).at("/wrappingKey/id").asText()).isEqualTo(wrappingKey);
        assertThat(east.api().admin("GET", "audit").text()).contains("peer.register", "HTTP/west.test@" + Kdc.REALM);

        Answer stranger = register(west.api().get("/api/gossip/kem-info").text());
        assertThat(stranger.status()).isEqualTo(401);
        assertThat(stranger.header("WWW-Authenticate")).isEqualTo("Negotiate");
        assertThat(register("x".repeat(16 << 10)).status()).isEqualTo(401);
        assertThat(register("x".repeat((16 << 10) + 1)).status()).isEqualTo(413);
    }

    private void aRemovedSiteIsShutOutUntilItIsBootstrappedAgain() {
        Operator.of(east).run("sites remove north").refused(Exit.NOT_FOUND, "north");

        Operator.of(east).run("sites remove %s", WEST).ok();

        assertThat(Operator.of(east).run("sites status").out()).contains("no peers");
        assertThat(status(east).get("wrappingKey")).isNotEqualTo(status(west).get("wrappingKey"));
        assertThat(east.api().admin("GET", "allowlist/" + WEST).status()).isEqualTo(404);

        atBoth("bootstrap").ok();
        assertThat(status(east).get("wrappingKey")).isEqualTo(status(west).get("wrappingKey"));
    }

    private void bootstrapReplacesPinnedKeysOnlyWhenTold() {
        String others = east.api().get("/api/gossip/kem-info").text().replace(EAST, WEST);
        // With an address, west would mend this under Kerberos.
        west.api().admin("PUT", "peers/" + EAST, "{}").ok();
        east.api().admin("PUT", "peers/" + WEST, others).ok();

        atBoth("bootstrap").refused(Exit.BLOCKED, "add --replace-keys");

        atBoth("bootstrap --replace-keys").ok();
        assertThat(status(east).at("/peers/0/fingerprint").asText()).isEqualTo(fingerprint(west));
    }
}
