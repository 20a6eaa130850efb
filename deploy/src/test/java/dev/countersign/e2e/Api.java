package dev.countersign.e2e;

import dev.countersign.core.Digests;
import dev.countersign.core.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HexFormat;

/** Calls a running server as an administrator or as anyone. */
public record Api(URI url, String token) {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    /** A name that no other test on a shared server uses. */
    public static String unique(String prefix) {
        return prefix + "-" + HexFormat.of().formatHex(Digests.random(5));
    }

    /** The address of a path below the context root, such as {@code /api/v1/ready}. */
    public URI at(String path) {
        return URI.create(url + path);
    }

    public Answer get(String path) {
        return send(HttpRequest.newBuilder(at(path)));
    }

    public Answer admin(String method, String path) {
        return admin(method, path, "");
    }

    /** Calls {@code /api/v1/admin/path}. A body that is not a string is sent as JSON. */
    public Answer admin(String method, String path, Object body) {
        return send(HttpRequest.newBuilder(at("/api/v1/admin/" + path))
                .header("Authorization", "Bearer " + token)
                .header("Content-Type", "application/json")
                .method(
                        method,
                        HttpRequest.BodyPublishers.ofString(
                                body instanceof String text ? text : Json.LENIENT.text(body))));
    }

    public static Answer send(HttpRequest.Builder request) {
        return send(request.timeout(Duration.ofSeconds(30)).build());
    }

    public static Answer send(HttpRequest request) {
        try {
            HttpResponse<String> response = HTTP.send(request, HttpResponse.BodyHandlers.ofString());
            return new Answer(response.statusCode(), response.headers(), response.body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}
