package dev.countersign.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Uses the console over plain HTTP, with cookies, from an address of its own behind the trusted proxy. */
public final class Visitor {
    public static final String LOGIN_COOKIE = "countersign-login";
    public static final String SESSION_COOKIE = "countersign-views";

    private static final AtomicInteger VISITORS = new AtomicInteger();

    public final String address = "10.4.0." + VISITORS.incrementAndGet();
    public final Map<String, String> cookies = new HashMap<>();
    private final Api api;

    public Visitor(Api api) {
        this.api = api;
    }

    public Answer logIn(String name, String password, String... headers) {
        return post("/console/login", Map.of("name", name, "password", password), headers);
    }

    public Answer get(String path) {
        return send(HttpRequest.newBuilder(api.at(path)));
    }

    public Answer post(String path, Map<String, String> form, String... headers) {
        String body = form.entrySet().stream()
                .map(field -> field.getKey() + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        HttpRequest.Builder request = HttpRequest.newBuilder(api.at(path))
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(body));
        return send(headers.length == 0 ? request : request.headers(headers));
    }

    /** The value of a form field in a page. */
    public static String field(Answer page, String name) {
        Matcher value = Pattern.compile("name=\"" + Pattern.quote(name) + "\"[^>]* value=\"([^\"]*)")
                .matcher(page.text());
        assertThat(value.find()).as("%s in %s", name, page.text()).isTrue();
        return value.group(1);
    }

    /** The whole Set-Cookie header, or an empty text. */
    public static String setCookie(Answer answer, String name) {
        return answer.headers().allValues("Set-Cookie").stream()
                .filter(line -> line.startsWith(name + "="))
                .findFirst()
                .orElse("");
    }

    private Answer send(HttpRequest.Builder request) {
        String jar = cookies.entrySet().stream().map(Object::toString).collect(Collectors.joining("; "));
        Answer answer = Api.send(request.header("X-Forwarded-For", address).header("Cookie", jar));
        for (String line : answer.headers().allValues("Set-Cookie")) {
            String[] cookie = line.split(";")[0].split("=", 2);
            cookies.compute(cookie[0], (name, old) -> cookie[1].isEmpty() ? null : cookie[1]);
        }
        return answer;
    }
}
