package dev.countersign.e2e.operating;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.countersign.cli.shell.Exit;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.verify.RefusalResponse;
import dev.countersign.e2e.Answer;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Operator;
import dev.countersign.e2e.RawHttp;
import dev.countersign.e2e.Server;
import dev.countersign.e2e.TestCaller;
import dev.countersign.ejb.security.directory.TestCertificates;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One home folder, served twice: first in the clear until SIGTERM, then over HTTPS. */
class HttpsAndStopIT {
    @TempDir
    Path folder;

    @Test
    void sigtermDrainsAndFlushesAndHttpsServesFromPemFiles() throws Exception {
        Path temp = Files.createDirectory(folder.resolve("temp"));
        try (Server server = new Server("stop")
                .set("JAVA_OPTIONS", Server.JAVA_OPTIONS + " -Djava.io.tmpdir=" + temp)
                .launch()) {
            assertThat(statusesWhileStarting(server)).containsExactly(503, 200);
            server.awaitReady();
            assertThat(temp).isNotEmptyDirectory();
            String lastRejection = stopDuringARequest(server);
            assertThat(server.awaitExit()).isZero();
            assertThat(temp).isEmptyDirectory();
            assertThat(server.output()).doesNotContain("SEVERE", "cut off", "JdbcRuntimeExtension");

            TestCertificates first = TestCertificates.create(folder.resolve("first"), "127.0.0.1");
            server.set("TLS_CERTIFICATE_FILE", first.certificate().toString())
                    .set("TLS_KEY_FILE", first.key().toString())
                    .start();
            Operator operator = Operator.of(server);
            operator.run("rejections %s --ca %s", lastRejection, first.ca()).ok();
            joinsAndCallsWithItsCa(server, first.ca());
            loginCookieIsSecure(server, first.ca());

            TestCertificates renewed = TestCertificates.create(folder.resolve("renewed"), "127.0.0.1");
            Files.copy(renewed.certificate(), first.certificate(), REPLACE_EXISTING);
            operator.run("node list --ca %s", first.ca()).ok();
            Files.copy(renewed.key(), first.key(), REPLACE_EXISTING);
            operator.run("node list --ca %s", renewed.ca()).ok();
            operator.run("node list --ca %s", first.ca()).refused(Exit.UNAVAILABLE, "--ca");
        }
    }

    private static Set<Integer> statusesWhileStarting(Server server) {
        // Before that line, the launcher opens the port for a moment to see that it is free.
        await().atMost(Duration.ofMinutes(1)).until(() -> server.output().contains("Starting Countersign"));
        Set<Integer> statuses = new LinkedHashSet<>();
        await().atMost(Duration.ofMinutes(3))
                .pollInterval(Duration.ofMillis(20))
                .until(() -> isListening(server)
                        && statuses.add(RawHttp.send(server.url(), "GET /api/v1/ready", List.of(), new byte[0])
                                .status())
                        && statuses.contains(200));
        return statuses;
    }

    /** Returns the id of a rejection that was made after the signal, just before the end. */
    private static String stopDuringARequest(Server server) throws IOException {
        CompletableFuture<Void> arrived = new CompletableFuture<>();
        CompletableFuture<Void> mayAnswer = new CompletableFuture<>();
        HttpServer upstream = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        upstream.createContext("/", exchange -> {
            arrived.complete(null);
            mayAnswer.join();
            exchange.sendResponseHeaders(200, 4);
            exchange.getResponseBody().write("late".getBytes(UTF_8));
            exchange.close();
        });
        upstream.start();
        try {
            Api api = server.api();
            TestCaller caller = TestCaller.register(
                    api,
                    SchemeName.HMAC_HEADERS,
                    Map.of(
                            "upstream",
                            "http://127.0.0.1:" + upstream.getAddress().getPort()));
            HttpRequest slow = caller.signed("GET", api.at("/gateway/" + caller.name() + "/slow"), "", Duration.ZERO);
            CompletableFuture<Answer> underWay = CompletableFuture.supplyAsync(() -> Api.send(slow));
            await().atMost(Duration.ofSeconds(30)).until(arrived::isDone);
            // Leaves a second connection open.
            api.get("/api/v1/ready").ok();

            ProcessHandle.of(server.pid()).orElseThrow().destroy();
            await().until(() -> !isListening(server));
            await().during(Duration.ofSeconds(1)).until(() -> !underWay.isDone());
            Answer refused = Api.send(HttpRequest.newBuilder(caller.whoami("")));
            mayAnswer.complete(null);

            assertThat(refused.status()).isEqualTo(401);
            assertThat(refused.header("Connection")).isEqualTo("close");
            assertThat(underWay.join().ok().text()).isEqualTo("late");
            return refused.header(RefusalResponse.ID_HEADER);
        } finally {
            mayAnswer.complete(null);
            upstream.stop(0);
        }
    }

    private void joinsAndCallsWithItsCa(Server server, Path ca) {
        Operator operator = Operator.of(server);
        Path node = folder.resolve("node");
        operator.run("policy set orders").refused(Exit.UNAVAILABLE, "--ca");
        operator.run("policy set orders --ca %s", ca).ok();
        String ticket = operator.run("ticket create --node billing --quiet --ca %s", ca)
                .ok()
                .out()
                .strip();
        String join = "join --server %s --ticket %s --dir %s";
        operator.run(join, server.url(), ticket, node).refused(Exit.UNAVAILABLE, "CA");
        operator.run(join + " --ca %s", server.url(), ticket, node, ca).ok();

        // The node's folder remembers the CA.
        assertThat(operator.run("request --dir %s /api/v1/whoami/orders", node)
                        .ok()
                        .out())
                .contains("\"billing\"");
    }

    private static void loginCookieIsSecure(Server server, Path ca) throws Exception {
        HttpClient browser =
                ServerAddress.of(server.url().toString()).trusting(ca).httpClient();
        HttpResponse<Void> login = browser.send(
                HttpRequest.newBuilder(server.api().at("/console/login"))
                        .header("Content-Type", "application/x-www-form-urlencoded")
                        .POST(HttpRequest.BodyPublishers.ofString("name=admin&password=" + server.adminPassword()))
                        .build(),
                HttpResponse.BodyHandlers.discarding());
        assertThat(login.headers().allValues("Set-Cookie"))
                .isNotEmpty()
                .allSatisfy(cookie -> assertThat(cookie).contains("Secure"));
    }

    private static boolean isListening(Server server) {
        try (Socket socket = new Socket(server.url().getHost(), server.url().getPort())) {
            return socket.isConnected();
        } catch (IOException refused) {
            return false;
        }
    }
}
