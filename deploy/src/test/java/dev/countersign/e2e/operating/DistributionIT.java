package dev.countersign.e2e.operating;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import dev.countersign.cli.shell.Exit;
import dev.countersign.core.Digests;
import dev.countersign.core.Product;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Operator;
import dev.countersign.e2e.Server;
import dev.countersign.e2e.TestCaller;
import dev.countersign.ejb.TestPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An operator's life with the archive: install, rotate the master key, back up, wipe, and restore into PostgreSQL. */
class DistributionIT {
    private static final String NEXT_KEY = SecretEncoding.BASE64.expose(Secret.random());

    @TempDir
    static Path folder;

    private static Installed installed;

    @BeforeAll
    static void install() throws Exception {
        installed = Installed.in(folder);
    }

    @Test
    void theRecipeForPayaraServerIsInTheArchive() {
        assertThat(installed.root().resolve("payara-server/run")).isExecutable();
        assertThat(installed.root().resolve("payara-server/countersign.asadmin"))
                .isRegularFile();
        assertThat(installed.root().resolve("payara-server/data-source.asadmin"))
                .isRegularFile();
    }

    @ParameterizedTest
    @ValueSource(strings = {"countersign.service", "countersign-proxy@.service"})
    void theSystemdUnitStartsAProgramOfTheArchive(String unit) throws IOException {
        assertThat(Files.readAllLines(installed.root().resolve("systemd").resolve(unit)))
                .filteredOn(line -> line.startsWith("ExecStart="))
                .singleElement()
                .satisfies(line -> assertThat(installed
                                .root()
                                .resolve(line.replace("ExecStart=/opt/countersign/", "")
                                        .split(" ")[0]))
                        .isExecutable());
    }

    @Test
    void theArchiveMatchesItsChecksumAndTheCommandNamesItsVersion() throws Exception {
        Path target = Server.ROOT.resolve("deploy/target");
        String archive = "countersign-distribution.tar";
        String sum = HexFormat.of().formatHex(Digests.sha256(Files.readAllBytes(target.resolve(archive))));

        assertThat(target.resolve(archive + ".sha256")).hasContent(sum + " *" + archive);
        assertThat(Installed.run(folder, Map.of(), installed.root().resolve("bin/countersign"), "--version"))
                .contains("countersign " + Product.VERSION);
    }

    @Test
    void theBillOfMaterialsListsEveryLibraryOfTheWar() throws IOException {
        List<String> listed = new ArrayList<>();
        for (String file : List.of("sbom/countersign.cdx.json", "sbom/payara.cdx.json")) {
            new ObjectMapper()
                    .readTree(installed.root().resolve(file).toFile())
                    .get("components")
                    .forEach(one -> listed.add(
                            one.get("name").asText() + "-" + one.get("version").asText()));
        }

        assertThat(listed)
                .anyMatch(name -> name.startsWith("picocli-"))
                .anyMatch(name -> name.startsWith("payara-micro-6."));
        try (ZipFile war =
                new ZipFile(installed.root().resolve("lib/countersign.war").toFile())) {
            assertThat(war.stream().map(ZipEntry::getName).filter(name -> name.endsWith(".jar")))
                    .isNotEmpty()
                    .allSatisfy(
                            jar -> assertThat(listed).as(jar).anyMatch(name -> jar.startsWith("WEB-INF/lib/" + name)));
        }
    }

    @Test
    void theSampleSignersAreExecutable() {
        for (String signer : List.of("sign.sh", "sign.py", "sign.mjs")) {
            assertThat(installed.root().resolve("docs/signers").resolve(signer)).isExecutable();
        }
    }

    @Test
    void aSiteIsBackedUpWipedAndRestoredIntoTheOtherDatabase() throws Exception {
        Path node = folder.resolve("node");
        Path nightly = folder.resolve("nightly copy.backup");
        Path last = folder.resolve("last copy.backup");
        try (Server server = installed
                .server("archive")
                .set("HOME", folder.resolve("my home").toString())
                .start()) {
            Operator operator = Operator.of(server);
            TestCaller caller = TestCaller.register(server.api(), SchemeName.HMAC_HEADERS);
            TestCaller revoked = TestCaller.register(server.api(), SchemeName.RFC9421);
            server.api().admin("POST", "nodes/" + revoked.name() + "/revoke").ok();
            server.api()
                    .admin("POST", "keyrings/" + caller.name() + "/versions", "{}")
                    .ok();
            String ticket = operator.run("ticket create --node billing --quiet")
                    .ok()
                    .out()
                    .strip();
            operator.run("join --server %s --ticket %s --dir %s", server.url(), ticket, node)
                    .ok();
            protectTwoServicesAsTheProxysPageSays(server);
            String oldKey =
                    Files.readString(server.home().resolve("master-key")).strip();

            rotateTheMasterKeyUnderRequests(server, caller);
            Installed.run(
                    folder, operator.environment(), installed.root().resolve("bin/countersign"), "backup", nightly);
            operator.run("backup %s", nightly).refused(Exit.INVALID, "overwrites nothing");
            HttpRequest accepted = caller.signed();
            Api.send(accepted).ok();
            List<String> trust = trust(server.api(), caller);
            List<JsonNode> audit = audit(server.api());
            server.stop();
            assertThat(server.launch("backup", last).awaitExit())
                    .as(server.output())
                    .isZero();

            wipe(server.home());
            TestPostgres.shared().newDatabase().settings().forEach(server::set);
            assertThat(server.set("MASTER_KEY", oldKey).launch("restore", last).awaitExit())
                    .isEqualTo(1);
            assertThat(server.output()).contains("The master key is wrong").hasLineCount(1);
            server.set("MASTER_KEY", NEXT_KEY);
            assertThat(server.launch("restore", nightly, "--check").awaitExit())
                    .as(server.output())
                    .isZero();
            assertThat(server.launch("restore", last, "--moved").awaitExit())
                    .as(server.output())
                    .isZero();
            server.start();

            assertThat(trust(server.api(), caller)).isEqualTo(trust);
            assertThat(audit(server.api())).containsAll(audit);
            // The new home folder has a new admin token.
            TestCaller witness = new TestCaller(server.api(), caller.name(), caller.scheme(), caller.keys());
            witness.assertRefused(Api.send(accepted), Reason.REPLAY);
            Api.send(caller.signed()).ok();
            witness.assertRefused(Api.send(revoked.signed()), Reason.REVOKED);
            assertThat(operator.run("request --dir %s /api/v1/whoami/orders", node)
                            .ok()
                            .out())
                    .contains("\"billing\"");
            // The node has pinned the site's keys, so this works only if they are back too.
            operator.run("rekey --dir %s", node).ok();
        }
    }

    /** Runs the page's first two shell blocks as they are written, but for their addresses. They make the policy orders. */
    private static void protectTwoServicesAsTheProxysPageSays(Server server) throws IOException {
        HttpServer service = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        service.createContext("/", exchange -> {
            exchange.getResponseHeaders()
                    .put("Called-By", exchange.getRequestHeaders().get("Countersign-Node"));
            exchange.sendResponseHeaders(204, -1);
            exchange.close();
        });
        String verifying = "127.0.0.1:" + Server.freePort();
        String signing = "127.0.0.1:" + Server.freePort();
        String script = Pattern.compile("```sh\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(installed.root().resolve("docs/proxy.md")))
                .results()
                .limit(2)
                .map(block -> block.group(1).strip() + " &\n")
                .collect(Collectors.joining())
                .replace("127.0.0.1:8080", server.url().getAuthority())
                .replace("127.0.0.1:9000", "127.0.0.1:" + service.getAddress().getPort())
                .replace("127.0.0.1:7001", signing)
                .replaceAll("[0-9.]+:8443", verifying);
        assertThat(Pattern.compile("countersign ").matcher(script).results()).hasSizeLessThan(10);

        Path log = folder.resolve("proxies.txt");
        ProcessBuilder shell = new ProcessBuilder("/bin/sh", "-ec", script + "wait")
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        shell.environment().keySet().removeIf(name -> name.startsWith("COUNTERSIGN_"));
        shell.environment().putAll(Operator.of(server).environment());
        shell.environment().put("JAVA_HOME", System.getProperty("java.home"));
        shell.environment().put("PATH", installed.root().resolve("bin") + ":" + System.getenv("PATH"));
        service.start();
        Process running = shell.start();
        try {
            await().atMost(Duration.ofMinutes(2))
                    .pollInterval(Duration.ofMillis(500))
                    .failFast(() -> assertThat(running.isAlive())
                            .as(Files.readString(log))
                            .isTrue())
                    .ignoreException(UncheckedIOException.class)
                    .until(
                            () -> Api.send(HttpRequest.newBuilder(URI.create("http://" + signing + "/orders"))),
                            answer -> answer.status() == 204
                                    && answer.header("Called-By").equals("shop"));
            assertThat(Api.send(HttpRequest.newBuilder(URI.create("http://" + verifying + "/orders")))
                            .status())
                    .isEqualTo(401);
        } finally {
            Operator.end(running);
            service.stop(0);
        }
    }

    private static void rotateTheMasterKeyUnderRequests(Server server, TestCaller caller) throws IOException {
        Operator operator = Operator.of(server);
        operator.run("master-key rotate").refused(Exit.BLOCKED, "no next master key");
        Files.writeString(server.home().resolve("next-master-key"), NEXT_KEY);
        String next = operator.run("master-key show --json").json().get("next").asText();

        CompletableFuture<Operator.Outcome> rotation =
                CompletableFuture.supplyAsync(() -> operator.run("master-key rotate"));
        await().atMost(Duration.ofMinutes(1)).until(() -> {
            Api.send(caller.signed()).ok();
            return rotation.isDone();
        });
        assertThat(rotation.join().ok().out()).contains("Every secret is under master key " + next);
    }

    private static List<String> trust(Api api, TestCaller caller) {
        JsonNode keyring = api.admin("GET", "keyrings/" + caller.name()).ok().json();
        List<String> trust = new ArrayList<>(keyring.get("versions").findValuesAsText("id"));
        assertThat(trust).hasSize(2);
        trust.addAll(keyring.get("versions").findValuesAsText("state"));
        JsonNode nodes = api.admin("GET", "nodes").ok().json();
        Stream.of("id", "status", "publicKey").map(nodes::findValuesAsText).forEach(trust::addAll);
        Stream.of("policies", "allowlist")
                .forEach(all -> trust.add(api.admin("GET", all).ok().text()));
        return trust;
    }

    private static List<JsonNode> audit(Api api) {
        List<JsonNode> entries = new ArrayList<>();
        api.admin("GET", "audit").ok().json().get("items").forEach(entries::add);
        assertThat(entries).isNotEmpty();
        return entries;
    }

    private static void wipe(Path home) throws IOException {
        try (Stream<Path> files = Files.walk(home)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
