package dev.countersign.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.countersign.core.ProblemException;
import dev.countersign.core.heartbeat.Standing;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SiteConnectionTest {
    @Test
    void aBodyThatNeverEndsTimesOut() throws IOException {
        assertThat(failureAgainst(Duration.ofMillis(300), exchange -> exchange.sendResponseHeaders(200, 10)))
                .contains("no answer in time");
    }

    @Test
    void aReplyIsReadUpToTheLimitAndNoFurther() throws IOException {
        // Only a reply that was read whole is found not to be a site's.
        assertThat(failureAgainst(SiteConnection.TIMEOUT, zeros(64 << 20))).contains("did not answer as a Countersign");
        assertThat(failureAgainst(SiteConnection.TIMEOUT, zeros((64 << 20) + 1)))
                .contains("too large");
    }

    @Test
    void anotherKindOfServerIsNamedAndItsWordsStayOnOneLine() throws IOException {
        assertThat(failureAgainst(SiteConnection.TIMEOUT, answering(200, "<html>")))
                .contains("did not answer as a Countersign");
        assertThat(failureAgainst(SiteConnection.TIMEOUT, answering(502, "<html>")))
                .contains("answered 502");
        assertThat(failureAgainst(SiteConnection.TIMEOUT, answering(403, "{\"detail\":\"a\\nb\\u001b\"}")))
                .isEqualTo("a\\nb\\u001b");
    }

    @Test
    void aPrivateCaIsTrustedOnlyWhenGivenAndIsKeptInTheFolder(@TempDir Path folder) throws Exception {
        Path ca = folder.resolve("ca.pem");
        HttpsServer https = HttpsServer.create();
        https.setHttpsConfigurator(new HttpsConfigurator(selfSigned(folder.resolve("server.p12"), ca)));
        try (MockSite site = new MockSite(https)) {
            ServerAddress address = ServerAddress.of("https://127.0.0.1:" + site.port() + "/root");
            ServerAddress otherName = ServerAddress.of("https://localhost:" + site.port() + "/root")
                    .trusting(ca);
            Path node = folder.resolve("node");

            for (ServerAddress wrong : List.of(address, otherName)) {
                assertThatThrownBy(() -> new Joiner(wrong, node).byTicket(site.ticket("web")))
                        .hasMessageContaining("give the CA");
            }
            new Joiner(address.trusting(ca), node).byTicket(site.ticket("web"));
            Files.delete(ca);
            assertThat(NodeClient.open(node).refresh().standing()).isEqualTo(Standing.ADMITTED);
        }
    }

    private static SSLContext selfSigned(Path store, Path pem) throws Exception {
        List<String> command = new ArrayList<>(
                List.of(System.getProperty("java.home") + "/bin/keytool", "-keystore", store.toString()));
        command.addAll(
                List.of("-genkeypair -keyalg EC -storepass changeit -dname CN=test -ext san=ip:127.0.0.1".split(" ")));
        assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
        KeyStore keys = KeyStore.getInstance(store.toFile(), "changeit".toCharArray());
        Files.writeString(
                pem,
                "-----BEGIN CERTIFICATE-----\n"
                        + Base64.getMimeEncoder()
                                .encodeToString(keys.getCertificate("mykey").getEncoded())
                        + "\n-----END CERTIFICATE-----\n");
        KeyManagerFactory managers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        managers.init(keys, "changeit".toCharArray());
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(managers.getKeyManagers(), null, null);
        return context;
    }

    private static HttpHandler zeros(int length) {
        return exchange -> {
            try (exchange) {
                exchange.sendResponseHeaders(200, length);
                exchange.getResponseBody().write(new byte[length]);
            }
        };
    }

    private static HttpHandler answering(int status, String text) {
        return exchange -> {
            try (exchange) {
                exchange.sendResponseHeaders(status, 0);
                exchange.getResponseBody().write(text.getBytes(UTF_8));
            }
        };
    }

    private static String failureAgainst(Duration timeout, HttpHandler handler) throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", handler);
        server.start();
        try {
            ServerAddress address =
                    ServerAddress.of("http://127.0.0.1:" + server.getAddress().getPort());
            return assertThrows(ProblemException.class, new SiteConnection(address, timeout)::identity)
                    .getMessage();
        } finally {
            server.stop(0);
        }
    }
}
