package dev.countersign.launcher.grizzly;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.e2e.Answer;
import dev.countersign.e2e.RawHttp;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.glassfish.grizzly.http.server.HttpHandler;
import org.glassfish.grizzly.http.server.HttpServer;
import org.glassfish.grizzly.http.server.NetworkListener;
import org.glassfish.grizzly.http.server.Request;
import org.glassfish.grizzly.http.server.Response;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The gate on a real Grizzly, with stand-ins for Payara and the servlet. */
class ShortcutTest {
    private static final String ROUTE = "/trust/api/v1/forward-auth";
    private static final int FROM_PAYARA = 418;

    private final HttpServer server = new HttpServer();
    private final Gate gate = new Gate(new Payara(), "/trust");

    private static final class Payara extends HttpHandler {
        @Override
        public void service(Request request, Response response) {
            response.setStatus(FROM_PAYARA);
            response.setContentLength(0);
        }
    }

    private static final class Approving extends HttpServlet {
        @Override
        protected void service(HttpServletRequest request, HttpServletResponse response) {
            response.setHeader("Countersign-Node", request.getPathInfo());
            response.setContentLength(0);
            if (request.getPathInfo().equals("/session")) {
                request.getSession();
            }
        }
    }

    @BeforeEach
    void start() throws IOException {
        server.addListener(new NetworkListener("test", "127.0.0.1", 0));
        server.getServerConfiguration().addHttpHandler(gate);
        server.start();
        gate.open(Optional.of(new Shortcut(new Approving(), "/trust")));
    }

    @AfterEach
    void stop() {
        server.shutdownNow();
    }

    @Test
    void aPlainQuestionReachesTheServletUntilTheGateCloses() throws InterruptedException {
        assertThat(ask("GET", "/orders-v1.2", "Content-Length: 0").ok().header("Countersign-Node"))
                .isEqualTo("/orders-v1.2");

        gate.drain(Duration.ofSeconds(10));

        assertThat(ask("GET", "/orders", "Accept: */*").status()).isEqualTo(503);
    }

    @ParameterizedTest
    @CsvSource({
        "POST, /orders, Content-Length: 0",
        "GET, /orders?a, Accept: */*",
        "GET, /orders/, Accept: */*",
        "GET, /%6Frders, Accept: */*",
        "GET, /orders;a, Accept: */*",
        "GET, /.orders, Accept: */*",
        "GET, /, Accept: */*",
        "GET, s/orders, Accept: */*"
    })
    void everyOtherRequestIsPayaras(String method, String rest, String header) {
        assertThat(ask(method, rest, header).status()).isEqualTo(FROM_PAYARA);
    }

    @Test
    void aServletThatFailsApprovesNothing() {
        Answer answer = ask("GET", "/session", "Accept: */*");

        assertThat(answer.status()).isEqualTo(500);
        assertThat(answer.headers().firstValue("Countersign-Node")).isEmpty();
    }

    private Answer ask(String method, String rest, String header) {
        URI address =
                URI.create("http://127.0.0.1:" + server.getListener("test").getPort());
        return RawHttp.send(address, method + " " + ROUTE + rest, List.of(header), new byte[0]);
    }
}
