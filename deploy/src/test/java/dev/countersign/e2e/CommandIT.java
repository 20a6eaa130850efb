package dev.countersign.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.shell.Exit;
import dev.countersign.client.NodeClient;
import dev.countersign.core.Digests;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The {@code countersign} command against a real server. */
class CommandIT {
    private final Operator operator = Operator.of(Server.shared());

    /** Of this test's keyring, policy and node. */
    private final String name = Api.unique("cmd");

    private final String whoami = "/api/v1/whoami/" + name;

    @TempDir
    Path folder;

    @Test
    void theRealJarJoinsByThePrintedCommandAndItsAgentFollowsARotation() throws Exception {
        Path log = folder.resolve("log");
        Process script = operator.script(folder, log, """
                countersign keyring create NAME --quiet-period 1s
                countersign policy set NAME
                eval "$(countersign ticket create --node NAME --keyring NAME)"
                countersign request --dir NAME /api/v1/whoami/NAME
                countersign agent --dir NAME --interval 200ms --write NAME=secret --write-all NAME=secrets \\
                    --reload 'wc -l < secrets >> reloads'
                """.replace("NAME", name));
        try {
            await().atMost(Duration.ofMinutes(2))
                    .until(() -> !script.isAlive() || Files.readString(log).contains("signing with 1"));
            assertThat(log).content().contains("\"authenticated\":true", "signing with 1");

            assertThat(operator.run("keyring rotate %s --wait --timeout 1m", name)
                            .ok()
                            .out())
                    .contains(name + " accepts 1, 2 and signs with 2", "is rotated: version 2 is primary");
            String secret = operator.run("keyring secret %s", name).ok().out().strip();
            await().untilAsserted(() -> assertThat(Files.readAllLines(folder.resolve("reloads")))
                    .map(String::strip)
                    .containsExactly("1", "2", "2", "1"));
            assertThat(Files.readString(folder.resolve("secret"))).isEqualTo(secret);
            assertThat(Files.getPosixFilePermissions(folder.resolve("secret")))
                    .isEqualTo(PosixFilePermissions.fromString("rw-------"));
            assertThat(log).content().doesNotContain(secret);
        } finally {
            Operator.end(script);
        }
    }

    @Test
    void aJoinedNodeSignsInEveryScheme() {
        Path dir = join();
        for (SchemeName scheme : SchemeName.values()) {
            operator.run("policy set %s --scheme %s --keyring %s", name, scheme.label(), name)
                    .ok();
            JsonNode answer = operator.pipe(
                            "h\u00e9llo\n",
                            "request --dir %s --scheme %s -d @- %s",
                            dir,
                            scheme.label(),
                            whoami + "/a%2Fb?q=1+2")
                    .json();

            assertThat(answer.get("scheme").asText()).isEqualTo(scheme.label());
            assertThat(answer.get("bodySha256").asText()).isEqualTo(Digests.sha256Hex("h\u00e9llo\n".getBytes(UTF_8)));
        }
    }

    @Test
    void theHeadersThatSignPrintsServeOnce() {
        Path key = folder.resolve("key");
        String publicKey = operator.run("keygen --json --out %s", key)
                .json()
                .get("publicKey")
                .asText();
        operator.pipe(publicKey, "node set %s --public-key-file - --allow", name)
                .ok();
        operator.run("policy set %s", name).ok();
        HttpRequest.Builder request =
                HttpRequest.newBuilder(Server.shared().api().at(whoami));
        operator.run("sign --node %s --key-file %s %s", name, key, whoami)
                .ok()
                .out()
                .lines()
                .map(line -> line.split(": ", 2))
                .forEach(header -> request.header(header[0], header[1]));

        assertThat(Api.send(request).status()).isEqualTo(200);
        assertThat(Api.send(request).status()).isEqualTo(401);
    }

    @Test
    void aRefusedRequestLeadsToItsRejectionAndHint() {
        String secret = SecretEncoding.HEX.expose(Secret.random());
        operator.pipe(secret, "keyring create %s --encoding hex --secret-file -", name)
                .ok();
        operator.run("node set %s --keyring %s --allow", name, name).ok();
        operator.run("policy set %s --scheme hmac-headers", name).ok();

        Operator.Outcome refused =
                operator.pipe(secret, "request --scheme hmac-headers --node %s --secret-file - %s", name, whoami);
        assertThat(refused.exit()).isEqualTo(Exit.FAILED.code());
        String id = refused.err().replaceAll("(?s).*countersign rejections (\\S+)'.*", "$1");
        await().untilAsserted(() -> assertThat(
                        operator.run("rejections --node %s --since 1h", name).out())
                .contains("bad-signature", "secret-encoding"));
        assertThat(operator.run("rejections %s", id).ok().out())
                .contains("secret-encoding", ":GET:" + whoami)
                .doesNotContain(secret);
    }

    @Test
    void aCallerWithoutAnAgentIsHandedTheSecretAndConfirmsByUsingIt() {
        Path agent = join();
        String caller = name + " #2?";
        Path secret = folder.resolve("handed");
        operator.run("node set %s --keyring %s --allow", caller, name).ok();
        operator.run("policy set %s", name).ok();
        operator.run("keyring rotate %s", name).ok();
        operator.run("keyring secret %s", name).refused(Exit.BLOCKED, name + " has not reported");

        operator.run("agent --once --dir %s", agent).ok();
        await().until(() ->
                operator.run("keyring secret %s --out %s", name, secret).exit() == 0);
        operator.run("keyring promote %s", name).refused(Exit.BLOCKED, caller + " has no agent");
        assertThat(operator.run("keyring show %s", name).ok().out())
                .containsPattern(Pattern.quote(caller) + " +caller .* since ");

        operator.run("request --node %s --secret-file %s %s", caller, secret, whoami)
                .ok();
        await().atMost(Duration.ofMinutes(1))
                .until(() -> keyring().get("primaryVersion").asInt() == 2);

        assertThat(operator.run("keyring roll-back %s --json", name)
                        .json()
                        .get("primaryVersion")
                        .asInt())
                .isEqualTo(1);
        operator.run("request --node %s --secret-file %s %s", caller, secret, whoami)
                .ok();
    }

    @Test
    void aVersionIsNotConfirmedUntilTheReloadSucceeds() {
        Path dir = join();
        operator.run("keyring stage %s", name).ok();
        Operator.Outcome failed = operator.run("agent --once --interval 100ms --dir %s --reload %s", dir, "exit 3");
        assertThat(failed.err()).contains("ended with code 3");
        assertThat(failed.exit()).isEqualTo(Exit.BLOCKED.code());
        await().until(() -> operator.run("node show %s --json", name).json().has("heartbeat"));
        operator.run("keyring promote %s", name).refused(Exit.BLOCKED, name);

        operator.run("agent --once --dir %s --reload true", dir).ok();
        await().until(() -> operator.run("keyring promote %s", name).exit() == 0);
    }

    @Test
    void aNodeThatSleptThroughTwoRotationsCatchesUpAndARevokedOneGetsNothing() throws IOException {
        Path dir = join();
        Path file = folder.resolve("secret");
        operator.run("keyring rotate %s --wait --timeout 1s", name).refused(Exit.BLOCKED, "goes on");
        for (int rotation = 0; rotation < 2; rotation++) {
            operator.run("keyring leave-out %s %s", name, name).ok();
            operator.run("keyring rotate %s --wait --timeout 1m", name).ok();
        }
        operator.run("agent --once --dir %s --write %s", dir, name + "=" + file).ok();
        String known = Files.readString(file);
        assertThat(known)
                .isEqualTo(operator.run("keyring secret %s 3", name).ok().out().strip());

        operator.run("node revoke %s", name).ok();
        await().atMost(Duration.ofMinutes(1))
                .until(() -> keyring().get("primaryVersion").asInt() == 4);
        assertThat(operator.run("agent --once --dir %s --write %s", dir, name + "=" + file)
                        .exit())
                .isEqualTo(Exit.DENIED.code());
        assertThat(file).hasContent(known);
        assertThat(NodeClient.open(dir).state().keyrings()).isEmpty();
    }

    @Test
    void anEmergencyNamesWhoWillFailBeforeItActs() {
        Path dir = join();
        operator.run("policy set %s", name).ok();
        assertThat(operator.run("keyring emergency %s", name).err())
                .contains(name + " will fail", "Nothing was changed");
        operator.run("request --dir %s %s", dir, whoami).ok();

        operator.run("keyring emergency %s --force", name).ok();
        assertThat(operator.run("request --dir %s %s", dir, whoami).exit()).isEqualTo(Exit.FAILED.code());
        operator.run("agent --once --dir %s", dir).ok();
        operator.run("request --dir %s %s", dir, whoami).ok();
    }

    @Test
    void changingOneFieldOfAPolicyKeepsTheRest() {
        operator.run("policy set %s --mode soft --caller a --exempt %s", name, "GET /health")
                .ok();
        JsonNode policy =
                operator.run("policy set %s --mode enforce --json", name).json();
        assertThat(policy.at("/exempt/0/path").asText()).isEqualTo("/health");
        assertThat(policy.at("/callers/0").asText()).isEqualTo("a");

        assertThat(operator.run("policy set %s --unset callers --json", name)
                        .json()
                        .has("callers"))
                .isFalse();
        assertThat(operator.pipe(policy.toString(), "policy set %s --file - --json", name)
                        .json()
                        .has("callers"))
                .isTrue();
    }

    @Test
    void eachMistakeGetsOneLineAndItsExitCode() {
        operator.run("keyring set %s --every 1d", name).refused(Exit.NOT_FOUND, "There is no keyring");
        operator.pipe("short", "keyring create %s --secret-file -", name).refused(Exit.INVALID, "--allow-weak");
        operator.run("join --ticket mistyped --dir %s", folder).refused(Exit.INVALID, "ticket");
        new Operator(Map.of("COUNTERSIGN_URL", Server.shared().url().toString(), "COUNTERSIGN_ADMIN_TOKEN", "wrong"))
                .run("node list")
                .refused(Exit.DENIED, "token");
    }

    private Path join() {
        operator.run("keyring create %s --quiet-period 1s", name).ok();
        String ticket = operator.run("ticket create --node %s --keyring %s --quiet", name, name)
                .ok()
                .out();
        Path dir = folder.resolve("node");
        operator.pipe(ticket, "join --ticket-file - --dir %s", dir).ok();
        return dir;
    }

    private JsonNode keyring() {
        return operator.run("keyring show %s --json", name).json();
    }
}
