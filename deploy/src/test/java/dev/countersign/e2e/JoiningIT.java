package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.client.Joiner;
import dev.countersign.client.NodeClient;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.ProblemException;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.join.Ticket;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.secret.Secret;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JoiningIT {
    private final Server server = Server.shared();
    private final Api api = server.api();
    private final ServerAddress address = ServerAddress.of(server.url().toString());
    private final String id = Api.unique("node");

    @TempDir
    Path folders;

    @Test
    void aTicketPinsActivatesAndAllowlistsANodeThatCanThenSign() {
        String keyring = Api.unique("keyring");
        String policy = Api.unique("policy");
        api.admin("PUT", "keyrings/" + keyring, "{}").ok();
        api.admin("PUT", "policies/" + policy, Map.of("mode", "enforce", "schemes", List.of("rfc9421")))
                .ok();
        JsonNode ticket = api.admin(
                        "POST", "tickets", Map.of("node", id, "keyrings", List.of(keyring), "role", "admin"))
                .ok()
                .json();

        NodeClient node = joiner("a").byTicket(ticket.path("ticket").asText());

        JsonNode view = api.admin("GET", "nodes/" + id).json();
        assertThat(view.path("status").asText()).isEqualTo("active");
        assertThat(view.path("allowlisted").asBoolean()).isTrue();
        assertThat(view.path("fingerprint").asText())
                .isEqualTo(node.signingKey().publicKey().fingerprint());
        assertThat(Duration.between(
                        Instant.parse(ticket.path("created").asText()),
                        Instant.parse(ticket.path("expires").asText())))
                .hasMinutes(10);
        HttpRequest request =
                HttpRequest.newBuilder(api.at("/api/v1/whoami/" + policy)).build();
        assertThat(Api.send(node.signer(SchemeName.RFC9421).sign(request)).ok().text())
                .contains("\"secretVersion\":1", "\"role\":\"admin\"", id);
        assertThat(Api.send(node.ownKeySigner().sign(request)).ok().text()).contains("\"secretVersion\":null");
    }

    @Test
    void aTicketsTextIsShownOnceAndStoredNowhere() throws IOException {
        JsonNode created = api.admin("POST", "tickets", Map.of("node", id)).ok().json();
        String text = created.path("ticket").asText();
        joiner("a").byTicket(text);

        assertThat(api.admin("GET", "tickets/" + created.path("id").asText())
                        .ok()
                        .text())
                .contains("\"used\"")
                .doesNotContain(text);
        assertThat(api.admin("GET", "tickets").ok().text()).contains(id).doesNotContain(text);
        StringBuilder stored = new StringBuilder(server.output());
        try (Stream<Path> files = Files.walk(server.home())) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                stored.append(new String(Files.readAllBytes(file), StandardCharsets.ISO_8859_1));
            }
        }
        assertThat(stored.indexOf(Ticket.parse(text).hash())).isPositive();
        assertThat(stored.indexOf(text)).isNegative();
    }

    @Test
    void theSameKeyCanRepeatAJoinAndAnotherCannot() {
        String ticket = ticket();
        NodeKey key = joiner("a").byTicket(ticket).signingKey().publicKey();

        assertThat(joiner("a").byTicket(ticket).signingKey().publicKey()).isEqualTo(key);
        assertRefused(() -> joiner("b").byTicket(ticket), "already used", "countersign ticket create");
        assertThat(pinned()).isEqualTo(key.hex());
    }

    @Test
    void ofManyMachinesThatRaceForATicketOneWins() {
        String ticket = ticket();

        List<CompletableFuture<Boolean>> joins = Stream.of("a", "b", "c", "d")
                .map(name -> CompletableFuture.supplyAsync(
                                () -> joiner(name).byTicket(ticket), work -> new Thread(work).start())
                        .handle((node, failure) -> failure == null))
                .toList();

        assertThat(joins).map(CompletableFuture::join).containsOnlyOnce(true);
    }

    @Test
    void eachBadTicketAndASkewedClockGetOneLineAndBlockNoLaterJoin() {
        JsonNode brief = api.admin("POST", "tickets", Map.of("node", id, "lifetime", "1s"))
                .ok()
                .json();
        JsonNode voided = api.admin("POST", "tickets", Map.of("node", id)).ok().json();
        api.admin("DELETE", "tickets/" + voided.path("id").asText()).ok();
        await().until(() ->
                api.admin("GET", "tickets/" + brief.path("id").asText()).text().contains("\"expired\""));
        String good = ticket();
        String site = Ticket.parse(good).siteFingerprint();
        Clock skewed = Clock.offset(Clock.systemUTC(), Duration.ofHours(-1));

        assertRefused(() -> joiner("a").byTicket(brief.path("ticket").asText()), "expired at", "ticket create");
        assertRefused(() -> joiner("a").byTicket(voided.path("ticket").asText()), "voided", "ticket create");
        assertRefused(() -> joiner("a").byTicket(good.substring(1)), "mistyped", "Copy it again");
        assertRefused(
                () -> joiner("a").byTicket(new Ticket(id, site, Secret.random()).expose()),
                "does not know",
                "ticket create");
        assertRefused(
                () -> joiner("a")
                        .byTicket(Ticket.issue(id, SiteKeys.generate("other").identity())
                                .expose()),
                "not the site",
                "Check the address");
        assertRefused(
                () -> new Joiner(ServerAddress.of(server.url() + "/elsewhere"), folders.resolve("a")).byTicket(good),
                "did not answer as a Countersign server",
                "context root");
        assertRefused(
                () -> new Joiner(address, folders.resolve("a"), skewed).byTicket(good), "s behind", "Set the clock");
        assertThat(api.admin("GET", "nodes/" + id).status()).isEqualTo(404);

        assertThat(joiner("a").byTicket(good).state().standing()).isEqualTo(Standing.ADMITTED);
    }

    @Test
    void revocationVoidsTicketsAndOnlyALaterOneLiftsIt() {
        NodeClient node = joiner("a").byTicket(ticket());
        String earlier = ticket();
        api.admin("POST", "nodes/" + id + "/revoke").ok();

        assertRefused(() -> joiner("a").byTicket(earlier), "revoked", "ticket create");
        assertRefused(node::rekey, "is revoked", "new ticket");
        assertThat(api.admin("POST", "nodes/" + id + "/approve").status()).isEqualTo(409);

        joiner("a").byTicket(ticket());
        assertThat(node.refresh().standing()).isEqualTo(Standing.ADMITTED);
    }

    @Test
    void theOldKeyOrANewTicketReplacesAKeyAndTheOldKeyIsThenUseless() throws IOException {
        NodeClient node = joiner("a").byTicket(ticket());
        Path copy = Files.createDirectory(folders.resolve("copy"));
        Files.copy(folders.resolve("a/node.json"), copy.resolve("node.json"));

        assertThat(node.rekey().hex()).isEqualTo(pinned());
        assertThat(node.refresh().standing()).isEqualTo(Standing.ADMITTED);
        assertRefused(NodeClient.open(copy)::rekey, "knows no node", "new ticket");

        assertThat(joiner("b").byTicket(ticket()).signingKey().publicKey().hex())
                .isEqualTo(pinned());
        assertRefused(node::refresh, "knows no node", "new ticket");
    }

    @Test
    void badInputForATicketNamesItsField() {
        Map.of(
                        "{}", "node",
                        "{\"node\":\"n\",\"keyrings\":[\"missing\"]}", "keyrings",
                        "{\"node\":\"n\",\"keyrings\":[null]}", "keyrings[0]",
                        "{\"node\":\"n\",\"verifies\":[\"missing\"]}", "verifies",
                        "{\"node\":\"n\",\"role\":\"a b\"}", "role",
                        "{\"node\":\"n\",\"lifetime\":\"31d\"}", "lifetime")
                .forEach((body, field) -> {
                    Answer answer = api.admin("POST", "tickets", body);
                    assertThat(answer.status()).as(body).isEqualTo(400);
                    assertThat(answer.json().path("field").asText()).isEqualTo(field);
                });
        assertThat(api.admin("GET", "tickets/nonsense").status()).isEqualTo(404);
    }

    @Test
    void aBodyThatIsNoCallOrTooLargeGetsA4xxOnEveryRoute() {
        for (String purpose : List.of("join", "join-cluster", "rekey", "heartbeat")) {
            Map.of(0, 400, 500, 400, NodeCall.MAX_LENGTH + 1, 413)
                    .forEach((length, status) -> assertThat(Api.send(HttpRequest.newBuilder(
                                                    api.at("/" + NodeCall.PATH + purpose))
                                            .POST(HttpRequest.BodyPublishers.ofByteArray(
                                                    new byte
                                                            [purpose.equals("heartbeat")
                                                                    ? length
                                                                    : Math.min(length, 32 * 1024 + 1)])))
                                    .status())
                            .as(purpose)
                            .isEqualTo(status));
        }
    }

    private String ticket() {
        return api.admin("POST", "tickets", Map.of("node", id))
                .ok()
                .json()
                .path("ticket")
                .asText();
    }

    private Joiner joiner(String folder) {
        return new Joiner(address, folders.resolve(folder));
    }

    private String pinned() {
        return api.admin("GET", "nodes/" + id).json().path("publicKey").asText();
    }

    private static void assertRefused(Runnable call, String cause, String cure) {
        assertThatThrownBy(call::run)
                .isInstanceOf(ProblemException.class)
                .hasMessageContainingAll(cause, cure)
                .hasMessageNotContaining("\n");
    }
}
