package dev.countersign.e2e;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Stands between sites: it passes their calls on, keeps what they post, and can cut one site off. */
final class SiteProxy implements AutoCloseable {
    static final String RELAYED = "Countersign-Relayed";

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final Map<List<String>, byte[]> lastServed = new ConcurrentHashMap<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Map<String, Server> sites;
    private final HttpServer server;
    private volatile String isolated = "";

    SiteProxy(Map<String, Server> sites) throws IOException {
        this.sites = sites;
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::pass);
        server.setExecutor(threads);
        server.start();
    }

    String url(String from, String to) {
        return "http://127.0.0.1:" + server.getAddress().getPort() + "/" + from + "/" + to;
    }

    void isolate(String site) {
        isolated = site;
    }

    void heal() {
        isolated = "";
    }

    /** The body of the latest such call that was answered with 200. */
    byte[] lastServed(String from, String to, String path) {
        return lastServed.get(List.of(from, to, path));
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }

    private void pass(HttpExchange exchange) throws IOException {
        try (exchange) {
            String[] parts = exchange.getRequestURI().toString().split("/", 4);
            String path = "/" + parts[3];
            byte[] body = exchange.getRequestBody().readAllBytes();
            if (isolated.equals(parts[1]) || isolated.equals(parts[2])) {
                return;
            }
            HttpRequest.Builder request = HttpRequest.newBuilder(
                            URI.create(sites.get(parts[2]).url() + path))
                    .method(exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body));
            for (String header : List.of("Content-Type", RELAYED)) {
                exchange.getRequestHeaders()
                        .getOrDefault(header, List.of())
                        .forEach(value -> request.header(header, value));
            }
            HttpResponse<byte[]> response = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
            if (response.statusCode() == 200) {
                lastServed.put(List.of(parts[1], parts[2], path), body);
            }
            exchange.sendResponseHeaders(response.statusCode(), response.body().length);
            exchange.getResponseBody().write(response.body());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
