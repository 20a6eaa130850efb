package dev.countersign.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.countersign.cli.shell.Exit;
import dev.countersign.cli.shell.Shell;
import dev.countersign.core.node.SigningKey;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command without a Countersign server: its help, its local work, and what it makes of a server's answers. */
class CountersignTest {
    private final Map<String, String> environment = new HashMap<>();
    private final List<String> calls = new CopyOnWriteArrayList<>();
    private final Queue<String> answers = new ConcurrentLinkedQueue<>();
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();
    private HttpServer server;

    @TempDir
    Path folder;

    @BeforeEach
    void serve() throws IOException {
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", exchange -> {
            calls.add(exchange.getRequestHeaders().getFirst("Authorization") + " " + exchange.getRequestURI());
            byte[] answer = Objects.requireNonNullElse(answers.poll(), "<html>").getBytes(UTF_8);
            exchange.sendResponseHeaders(200, answer.length);
            exchange.getResponseBody().write(answer);
            exchange.close();
        });
        server.start();
        environment.put("COUNTERSIGN_PORT", String.valueOf(server.getAddress().getPort()));
        environment.put("COUNTERSIGN_HOME", folder.toString());
        Files.writeString(folder.resolve("admin-token"), "from-home\n");
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    private int run(String... arguments) {
        out.reset();
        err.reset();
        return Countersign.run(new Shell(environment, InputStream.nullInputStream(), out, err), arguments);
    }

    @Test
    void followingTheAuditLogGoesOnFromTheSameEntryAfterAnOutage() throws InterruptedException {
        answers.add("{\"items\": [{\"action\": \"node.put\", \"subject\": \"a\\nb\"}], \"next\": \"c1\"}");
        answers.add("<html>");
        answers.add("{\"items\": [{\"action\": \"node.revoke\"}], \"next\": \"c2\"}");
        Thread following = new Thread(() -> run("audit", "--follow", "--actor", "ldap:ada"));

        following.start();
        await().until(() -> out.toString(UTF_8).contains("node.revoke"));
        following.interrupt();
        following.join();

        assertThat(out.toString(UTF_8)).hasLineCount(2).startsWith("node.put");
        assertThat(err.toString(UTF_8)).contains("Trying again");
        assertThat(calls.subList(1, 3))
                .allMatch(call -> call.endsWith("audit/feed?actor=ldap%3Aada&limit=500&after=c1"));
    }

    private static Stream<List<String>> commands(Class<?> parent, List<String> path) {
        return Stream.concat(
                Stream.of(path),
                Stream.of(parent.getAnnotation(CommandLine.Command.class).subcommands())
                        .flatMap(child -> commands(
                                child,
                                Stream.concat(
                                                path.stream(),
                                                Stream.of(child.getAnnotation(CommandLine.Command.class)
                                                        .name()))
                                        .toList())));
    }

    @Test
    void everyCommandsHelpHasAnExample() {
        assertThat(Countersign.COMMANDS.stream()
                        .flatMap(type -> commands(
                                type, List.of(type.getAnnotation(Command.class).name())))
                        .toList())
                .hasSizeGreaterThan(40)
                .allSatisfy(path -> {
                    assertThat(run(Stream.concat(path.stream(), Stream.of("--help"))
                                    .toArray(String[]::new)))
                            .isZero();
                    assertThat(out.toString(UTF_8))
                            .containsPattern("(?s)Examples:.*countersign " + String.join(" ", path));
                });
    }

    @Test
    void completionKnowsNestedCommandsAndOptions() {
        assertThat(run("completion")).isZero();
        assertThat(out.toString(UTF_8)).contains("keyring rotate", "--write-all");
    }

    @Test
    void aListFollowsEveryPageAndCannotSteerTheTerminal() {
        answers.add("{\"items\": [{\"id\": \"a\\u001b[2J\"}], \"next\": \"a&b\"}");
        answers.add("{\"items\": [{\"id\": \"last\"}], \"next\": null}");

        assertThat(run("allowlist", "list")).isZero();
        assertThat(out.toString(UTF_8)).contains("a\\u001b[2J", "last").doesNotContain("\u001b");
        assertThat(calls).endsWith("Bearer from-home /api/v1/admin/allowlist?limit=500&after=a%26b");
    }

    @Test
    void aSuggestionIsAFileForADryRunWhichSavesNothingAndKeepsItsDoubts() throws IOException {
        answers.add("""
                {"rules": [{"callers": ["shop"]}], "refused": [{"caller": "till", "route": "/admin"}]}""");
        assertThat(run("policy", "suggest", "orders")).isZero();
        assertThat(err.toString(UTF_8)).contains("not suggested", "/admin");
        Path rules = Files.write(folder.resolve("rules.json"), out.toByteArray());

        answers.add("{\"mode\": \"soft\"}");
        answers.add("{\"wouldRefuse\": [], \"notes\": [\"A verifier did not report.\"]}");
        assertThat(run("policy", "set", "orders", "--rules", rules.toString(), "--dry-run"))
                .isZero();

        assertThat(out.toString(UTF_8)).contains("did not report").doesNotContain("none");
        assertThat(calls).hasSize(3).endsWith("Bearer from-home /api/v1/admin/policies/orders/preview");
    }

    @ParameterizedTest
    @CsvSource({
        "shop, active, GET, /orders/42?page=2, 0, Allowed. Rule 1",
        "shop, active, DELETE, /orders/42, 1, does not match the method",
        "shop, active, GET, /orders/%2e%2e, 1, dot segment",
        "shop, revoked, GET, /orders/42, 1, is revoked",
        "till, active, GET, /orders/42, 1, not among"
    })
    void aCheckJudgesTheNodeAndTheRules(
            String node, String status, String method, String path, int exit, String words) {
        answers.add("""
                {"mode": "enforce", "callers": ["shop"], "rules": [{"roles": ["clerk"], "methods": ["GET"], "paths": ["/orders/*"]}]}""");
        answers.add("{\"allowlisted\": true, \"role\": \"clerk\", \"status\": \"" + status + "\"}");

        assertThat(run("policy", "check", "orders", "--node", node, method, path))
                .isEqualTo(exit);
        assertThat(out.toString(UTF_8)).contains(words);
    }

    @Test
    void aNameStaysOneSegment() {
        answers.add("{}");
        assertThat(run("node", "show", "a b?c#d;e")).isZero();
        assertThat(run("node", "delete", "..")).isEqualTo(Exit.INVALID.code());
        assertThat(calls).containsExactly("Bearer from-home /api/v1/admin/nodes/a%20b%3Fc%23d%3Be");
    }

    @Test
    void aTokenFileComesBeforeTheHomeFolder() throws IOException {
        environment.put(
                "COUNTERSIGN_ADMIN_TOKEN_FILE",
                Files.writeString(folder.resolve("token"), "\uFEFFfrom-file\r\n")
                        .toString());
        run("node", "list");

        assertThat(calls).singleElement().asString().startsWith("Bearer from-file ");
    }

    @Test
    void anotherKindOfServerIsNamedAsSuch() {
        assertThat(run("node", "list")).isEqualTo(Exit.UNAVAILABLE.code());
        assertThat(err.toString(UTF_8))
                .contains("did not answer as a running Countersign server")
                .hasLineCount(1);
    }

    @Test
    void waitingEndsWhenTheVersionIsRolledBack() {
        answers.add("{\"version\": 2}");
        answers.add("<restarting>");
        answers.add(
                "{\"versions\": [{\"version\": 1, \"state\": \"primary\"}, {\"version\": 2, \"state\": \"retired\"}]}");

        assertThat(run("keyring", "rotate", "orders", "--wait")).isEqualTo(Exit.BLOCKED.code());
        assertThat(err.toString(UTF_8)).contains("Version 2 was rolled back");
    }

    @Test
    void keygenKeepsTheKeyPrivateAndReplacesNoFile() throws IOException {
        Path file = folder.resolve("key");
        assertThat(run("keygen", "--out", file.toString())).isZero();
        String key = Files.readString(file);
        assertThat(out.toString(UTF_8))
                .contains(SigningKey.parse(key).publicKey().hex())
                .doesNotContain("PRIVATE");

        assertThat(run("keygen", "--out", file.toString())).isEqualTo(Exit.BLOCKED.code());
        assertThat(file).hasContent(key);
    }

    @Test
    void aRequestThatCannotBeSentIsExplainedAndNotSent() {
        String secret = folder.resolve("admin-token").toString();
        Stream.of(
                        List.of("/path"),
                        List.of("--secret-file", secret, "/path"),
                        List.of("--secret-file", secret, "--node", "n", "/a b"),
                        List.of("--secret-file", secret, "--node", "n", "-X", "G T", "/path"),
                        List.of("--secret-file", secret, "--node", "n", "-H", "Host: other", "/path"),
                        List.of("--secret-file", "-", "--key-file", "-", "/path"),
                        List.of("--dir", folder.toString(), "/path"))
                .forEach(rest -> {
                    assertThat(run(Stream.concat(Stream.of("request"), rest.stream())
                                    .toArray(String[]::new)))
                            .as("%s", rest)
                            .isEqualTo(Exit.INVALID.code());
                    assertThat(err.toString(UTF_8)).hasLineCount(1);
                });
        assertThat(calls).isEmpty();
    }
}
