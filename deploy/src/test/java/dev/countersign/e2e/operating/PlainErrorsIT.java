package dev.countersign.e2e.operating;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.e2e.Answer;
import dev.countersign.e2e.RawHttp;
import dev.countersign.e2e.Server;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PlainErrorsIT {
    private record Case(String request, String header, int status) {}

    private static final List<Case> CASES = List.of(
            new Case("GET /api/v1/whoami/p/a%zz", "Accept: */*", 400),
            new Case("GET /api/v1/whoami/p/a%", "Accept: */*", 400),
            new Case("GET /api/v1/forward-auth/p%4", "Accept: */*", 400),
            new Case("POST /gateway/p/%-1", "Content-Length: 0", 400),
            new Case("GET /api/v1/ready", "Accept: ;;/", 400),
            new Case("POST /api/v1/node/join", "Content-Type: ;;/", 400),
            new Case("GET /nowhere", "Accept: text/html", 404),
            new Case("GET /nowhere.jsp", "Accept: */*", 404),
            new Case("GET /WEB-INF/web.xml", "Accept: */*", 404),
            new Case("GET /error", "Accept: */*", 404));

    @Test
    void whatTheServerRefusesByItselfIsRefusedPlainly() {
        check(Server.shared());
        assertThat(Server.shared().api().get("/nowhere").header("Content-Type")).contains("problem+json");
        assertThat(Server.shared().api().get("/openapi").status()).isEqualTo(404);
        assertThat(Server.shared().api().get("/metrics").status()).isEqualTo(404);
    }

    @Test
    void aFloodOfRequestsThatPayaraComplainsOfDoesNotFillTheLog() {
        Server server = Server.shared();
        for (int i = 0; i < 50; i++) {
            List<String> twoLengths = List.of("Transfer-Encoding: chunked", "Content-Length: 5");
            RawHttp.send(server.url(), "POST /api/v1/ready", twoLengths, "0\r\n\r\n".getBytes(UTF_8));
        }

        // On the terminal and in the file, in this minute and perhaps the next.
        assertThat(logs(server).lines().filter(line -> line.contains("both headers")))
                .hasSizeLessThanOrEqualTo(2 * 2 * 10);
    }

    static void check(Server server) {
        checkAnswers(server);
        checkLogs(server);
    }

    private static void checkLogs(Server server) {
        String planted = "planted-" + UUID.randomUUID();
        String root = server.url().getPath();
        byte[] form = ("name=" + planted.hashCode() + "&password=" + planted + "%zz").getBytes(UTF_8);
        RawHttp.send(
                server.url(),
                "POST " + root + "/console/login",
                List.of("Content-Type: application/x-www-form-urlencoded", "Content-Length: " + form.length),
                form);
        for (List<String> trace : List.of(
                List.of("Payara-Tracing-TraceId: " + planted),
                List.of("Payara-Tracing-TraceId: " + UUID.randomUUID(), "Payara-Tracing-ParentId: " + planted))) {
            RawHttp.send(server.url(), "GET " + root + "/api/v1/ready", trace, new byte[0])
                    .ok();
        }

        assertThat(logs(server).lines().filter(line -> line.contains(planted))).isEmpty();
    }

    private static String logs(Server server) {
        StringBuilder text = new StringBuilder(server.output());
        try (Stream<Path> files = Files.walk(server.home())) {
            List<Path> logs = files.filter(file -> file.getFileName().toString().startsWith("server.log"))
                    .toList();
            assertThat(logs).isNotEmpty();
            for (Path log : logs) {
                text.append(Files.readString(log, ISO_8859_1));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    private static void checkAnswers(Server server) {
        for (String outside : List.of("GET /elsewhere", "POST /elsewhere.jsp")) {
            Answer answer = RawHttp.send(server.url(), outside, List.of("Content-Length: 0"), new byte[0]);
            assertThat(answer.status()).as("%s", answer).isBetween(400, 499);
            assertThat(answer.text()).doesNotContainIgnoringCase("payara");
        }
        assertThat(CASES).allSatisfy(bad -> {
            String request = bad.request().replace(" /", " " + server.url().getPath() + "/");
            Answer answer = RawHttp.send(server.url(), request, List.of(bad.header()), new byte[0]);
            assertThat(answer.status()).as("%s", answer).isEqualTo(bad.status());
            assertThat(answer.text() + answer.headers().map())
                    .doesNotContainIgnoringCase("payara", "glassfish", "wildfly", "undertow", "exception");
        });
    }
}
