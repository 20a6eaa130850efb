package dev.countersign.e2e.hardening;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.Heartbeat;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.SigningKey;
import dev.countersign.e2e.Answer;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Server;
import dev.countersign.e2e.Visitor;
import dev.countersign.e2e.hardening.Route.Rule;
import java.lang.reflect.RecordComponent;
import java.net.http.HttpRequest;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Walks every route and page: each declares one access rule, and the running server holds to it. */
class RoutesIT {
    static List<Route> routes;
    static Api api;

    @BeforeAll
    static void find() throws Exception {
        routes = Routes.all();
        api = Server.shared().api();
    }

    @Test
    void theWalkFindsEveryKindOfRoute() {
        assertThat(routes)
                .map(Route::toString)
                .contains(
                        "PUT /api/v1/admin/nodes/{id}",
                        "POST /gateway/*",
                        "POST /console/logout",
                        "GET /console/nodes.xhtml")
                .anyMatch(route -> route.startsWith("POST /cluster/"));
    }

    @Test
    void everyRouteDeclaresExactlyOneRule() {
        assertThat(routes).filteredOn(route -> route.rules().size() != 1).isEmpty();
        assertThat(routes)
                .filteredOn(route -> route.template().contains("/admin/"))
                .allMatch(route -> route.rules().contains(Rule.TOKEN));
    }

    @Test
    void noAdminRouteAnswersWithoutAValidToken() {
        assertThat(under(Rule.TOKEN)).allSatisfy(route -> {
            assertThat(ask(route, "{}").status()).isEqualTo(401);
            assertThat(ask(route, "{}", "Authorization", "Bearer cst_" + "A".repeat(43))
                            .status())
                    .isEqualTo(401);
        });
    }

    @Test
    void noRouteUnderAPolicyAnswersAnUnsignedRequest() {
        assertThat(under(Rule.POLICY)).allSatisfy(route -> {
            Answer answer = ask(route, "{}");
            assertThat(answer.status()).isIn(401, 403);
            assertThat(answer.header("Countersign-Rejection")).isNotEmpty();
        });
    }

    @Test
    void everyPageLeadsAStrangerToTheLogin() {
        assertThat(under(Rule.LOGIN))
                .allSatisfy(
                        route -> assertThat(ask(route, "").header("Location")).startsWith("/console/login"));
    }

    @Test
    void noPageIsServedAsAResourceOrUnderAnotherSpelling() {
        assertThat(under(Rule.LOGIN))
                .filteredOn(route -> !route.changes() && route.template().endsWith(".xhtml"))
                .isNotEmpty()
                .allSatisfy(page -> {
                    String file = page.path().substring("/console/".length());
                    for (String path : List.of(
                            "/jakarta.faces.resource/console/" + file,
                            "/jakarta.faces.resource/" + file + ".xhtml?ln=console",
                            "/console/assets/../" + file,
                            "/console/assets/..%2F" + file,
                            "/%63onsole/" + file,
                            "//console/" + file,
                            "/console;a/" + file)) {
                        assertThat(api.get(path).status()).as(path).isIn(303, 400, 404);
                    }
                });
    }

    @Test
    void anOpenRouteTakesNoChangeFromAStrangerAndDoesNotFail() {
        assertThat(under(Rule.OPEN))
                .allSatisfy(route -> assertThat(ask(route, "{}").status()).isBetween(route.changes() ? 400 : 200, 499));
    }

    @Test
    void every401HasOneChallenge() {
        Answer login = new Visitor(api).logIn("nobody", "wrong");
        NodeCall call =
                NodeCall.sign("nobody", SigningKey.generate(), "site", Heartbeat.PURPOSE, new byte[0], Instant.now());
        Answer heartbeat = Api.send(HttpRequest.newBuilder(api.at("/" + NodeCall.PATH + Heartbeat.PURPOSE))
                .POST(HttpRequest.BodyPublishers.ofByteArray(call.bytes())));
        assertThat(List.of(login, heartbeat)).allMatch(answer -> answer.status() == 401);

        assertThat(Stream.concat(Stream.of(login, heartbeat), routes.stream().map(route -> ask(route, "{}"))))
                .filteredOn(answer -> answer.status() == 401)
                .allSatisfy(answer -> assertThat(answer.headers().allValues("WWW-Authenticate"))
                        .as(answer.text())
                        .hasSize(1));
        assertThat(api.get("/api/v1/admin/nodes").header("WWW-Authenticate")).isEqualTo("Bearer");
    }

    @Test
    void aViewerCanChangeNothing() {
        String name = Api.unique("viewer");
        String[] viewer = {
            "Authorization",
            "Bearer "
                    + api.admin("POST", "tokens", Map.of("name", name, "role", "viewer"))
                            .ok()
                            .json()
                            .get("token")
                            .asText()
        };

        // A preview or a plan is a POST that saves nothing.
        assertThat(under(Rule.TOKEN))
                .filteredOn(route -> route.changes() && !route.template().matches(".*/(preview|plan)"))
                .allSatisfy(route -> {
                    Answer answer = ask(route, "{}", viewer);
                    // Some routes read their body before they reach the role check.
                    answer = answer.status() == 400 ? ask(route, textFields(route), viewer) : answer;
                    assertThat(answer.status()).as(answer.text()).isEqualTo(403);
                });
        assertThat(api.admin("GET", "audit").json().findValuesAsText("actor")).doesNotContain("token:" + name);
    }

    @Test
    void theOpenApiDocumentHasEveryAdminRoute() {
        JsonNode paths = api.get("/api/v1/openapi.json").ok().json().get("paths");

        assertThat(under(Rule.TOKEN))
                .allMatch(
                        route -> paths.path(route.template()).has(route.method().toLowerCase(Locale.ROOT)));
    }

    private static List<Route> under(Rule rule) {
        List<Route> chosen =
                routes.stream().filter(route -> route.rules().contains(rule)).toList();
        assertThat(chosen).isNotEmpty();
        return chosen;
    }

    private static String textFields(Route route) {
        RecordComponent[] fields = route.body() != null && route.body().isRecord()
                ? route.body().getRecordComponents()
                : new RecordComponent[0];
        return Json.LENIENT.text(Stream.of(fields)
                .filter(field -> field.getType() == String.class)
                .collect(Collectors.toMap(RecordComponent::getName, field -> "1")));
    }

    private static Answer ask(Route route, String body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(api.at(route.path()))
                .method(route.method(), HttpRequest.BodyPublishers.ofString(route.changes() ? body : ""));
        return Api.send(headers.length == 0 ? request : request.headers(headers));
    }
}
