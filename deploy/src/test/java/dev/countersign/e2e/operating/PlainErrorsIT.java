package dev.countersign.e2e.operating;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.e2e.Answer;
import dev.countersign.e2e.RawHttp;
import dev.countersign.e2e.Server;
import java.util.List;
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

    static void check(Server server) {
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
