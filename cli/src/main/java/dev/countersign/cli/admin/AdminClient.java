package dev.countersign.cli.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.countersign.cli.shell.Shell;
import dev.countersign.client.ServerAddress;
import dev.countersign.client.http.HttpCaller;
import dev.countersign.core.ProblemException;
import dev.countersign.core.json.Json;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Calls the admin API. An error becomes a {@link ProblemException} with the server's message. */
public final class AdminClient {
    private static final Duration TIMEOUT = Duration.ofSeconds(60);
    private static final int PAGE = 500;

    private final URI server;
    private final HttpCaller http;
    private final String token;

    AdminClient(Shell shell) {
        this(shell, shell.server(), null);
    }

    /** For a server that the command names. Without a token, the environment's is taken. */
    public AdminClient(Shell shell, ServerAddress address, @Nullable String given) {
        server = address.url();
        token = given == null ? AdminToken.find(shell, server) : AdminToken.checked(given);
        http = Shell.caller(address);
    }

    public JsonNode get(Route route) {
        return call("GET", route, new byte[0]);
    }

    /** Empty if there is no such thing. */
    public Optional<JsonNode> find(Route route) {
        try {
            return Optional.of(get(route));
        } catch (ProblemException e) {
            if (e.kind() == ProblemException.Kind.NOT_FOUND) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** A collection's first items, over as many pages as that takes. */
    public List<JsonNode> list(Route route, int limit) {
        List<JsonNode> items = new ArrayList<>();
        String after = null;
        do {
            JsonNode page = get(
                    route.with("limit", Math.min(PAGE, limit - items.size())).with("after", after));
            page.path("items").forEach(items::add);
            after = page.path("next").textValue();
        } while (after != null && items.size() < limit);
        return items;
    }

    public JsonNode put(Route route, JsonFields body) {
        return call("PUT", route, body.bytes());
    }

    public JsonNode post(Route route, JsonFields body) {
        return call("POST", route, body.bytes());
    }

    void delete(Route route) {
        call("DELETE", route, new byte[0]);
    }

    /** For a body or an answer that is not JSON. */
    public byte[] send(String method, Route route, String contentType, byte[] body) {
        HttpRequest request = HttpRequest.newBuilder(server.resolve("api/v1/admin/" + route.text()))
                .header("Authorization", "Bearer " + token)
                .header("Content-Type", contentType)
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body))
                .build();
        HttpCaller.Reply answer = http.send(request, TIMEOUT);
        if (answer.status() / 100 != 2) {
            throw problem(answer.status(), answer.body());
        }
        return answer.body();
    }

    private JsonNode call(String method, Route route, byte[] body) {
        byte[] answer = send(method, route, "application/json", body);
        return answer.length == 0
                ? JsonNodeFactory.instance.objectNode()
                : parse(answer).orElseThrow(() -> stranger(200));
    }

    private ProblemException problem(int status, byte[] body) {

        return parse(body)
                .filter(problem -> problem.hasNonNull("detail"))
                .map(problem -> new ProblemException(
                        ProblemException.Kind.of(status),
                        problem.path("field").textValue(),
                        problem.get("detail").asText().replace("set allowWeak", "add --allow-weak"),
                        problem.has("problems") ? Map.of("problems", problem.get("problems")) : Map.of()))
                .orElseGet(() -> stranger(status));
    }

    private ProblemException stranger(int status) {
        return ProblemException.unavailable(server + " did not answer as a running Countersign server does (status "
                + status + "). Check COUNTERSIGN_URL, with its context root.");
    }

    private static Optional<JsonNode> parse(byte[] body) {
        try {
            return Optional.of(Json.LENIENT.read(body, JsonNode.class)).filter(JsonNode::isObject);
        } catch (ProblemException notJson) {
            return Optional.empty();
        }
    }
}
