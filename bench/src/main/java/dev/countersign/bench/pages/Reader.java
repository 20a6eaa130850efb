package dev.countersign.bench.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.bench.Work;
import dev.countersign.e2e.Server;
import java.net.CookieManager;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads pages as the local admin. It runs no browser, whose time is the same for both sites and would hide the server's. */
final class Reader {
    private static final String TABLE = "list:table";

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .cookieHandler(new CookieManager())
            .followRedirects(HttpClient.Redirect.NORMAL)
            .build();
    private final URI console;

    Reader(Server server) throws Exception {
        console = URI.create(server.url() + "/console/");
        send(form("login", Map.of("name", "admin", "password", server.adminPassword())), "Overview");
    }

    String get(String address, String shows) throws Exception {
        return send(HttpRequest.newBuilder(console.resolve(address)), shows);
    }

    Work loading(String address, String shows) {
        return length -> repeat(length, () -> get(address, shows));
    }

    /** What a click on a column's heading sends. */
    Work sorting(String address, String heading) {
        return length -> {
            String page = get(address, heading);
            Map<String, String> click = new HashMap<>(Map.of(
                    "list",
                    "list",
                    "jakarta.faces.ViewState",
                    find(page, "name=\"jakarta.faces.ViewState\"[^>]* value=\"([^\"]+)"),
                    "primefaces.nonce",
                    find(page, "nonce=\"([^\"]+)"),
                    "jakarta.faces.source",
                    TABLE,
                    "jakarta.faces.partial.execute",
                    TABLE,
                    "jakarta.faces.partial.render",
                    TABLE));
            click.put(TABLE + "_sorting", "true");
            click.put(TABLE + "_encodeFeature", "true");
            click.put(TABLE + "_sortKey", find(page, "<th id=\"([^\"]+)\"[^>]*><span[^>]*>" + heading));
            click.put(TABLE + "_sortDir", "-1");
            return repeat(
                    length, () -> send(form(address, click).header("Faces-Request", "partial/ajax"), "data-ri=\"24\""));
        };
    }

    private static double repeat(Duration length, Callable<String> request) throws Exception {
        long start = System.nanoTime();
        int count = 0;
        do {
            request.call();
            count++;
        } while (System.nanoTime() - start < length.toNanos());
        return count * 1e9 / (System.nanoTime() - start);
    }

    private HttpRequest.Builder form(String address, Map<String, String> fields) {
        return HttpRequest.newBuilder(console.resolve(address))
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(fields.entrySet().stream()
                        .map(field -> field.getKey() + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                        .collect(Collectors.joining("&"))));
    }

    private String send(HttpRequest.Builder request, String shows) throws Exception {
        HttpResponse<String> answer =
                http.send(request.timeout(Duration.ofMinutes(1)).build(), HttpResponse.BodyHandlers.ofString());
        if (answer.statusCode() != 200 || !answer.body().contains(shows)) {
            throw new IllegalStateException(answer.uri() + " answered " + answer.statusCode() + " without " + shows);
        }
        return answer.body();
    }

    private static String find(String page, String pattern) {
        Matcher found = Pattern.compile(pattern).matcher(page);
        if (!found.find()) {
            throw new IllegalStateException("The page has no " + pattern);
        }
        return found.group(1);
    }
}
