package dev.countersign.ejb.fleet.heartbeat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.countersign.client.Joiner;
import dev.countersign.client.NodeClient;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.ProblemException;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.join.JoinRequest;
import dev.countersign.core.join.Rekey;
import dev.countersign.core.join.ScheduledRekey;
import dev.countersign.core.json.Json;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.join.JoinService;
import dev.countersign.ejb.fleet.ticket.TicketService;
import dev.countersign.ejb.fleet.ticket.TicketSpec;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;

/** Serves a {@link TestSite}'s node calls on loopback, so that the real client can make them. */
final class NodeRoutes implements AutoCloseable {
    final TestSite site;
    private final HttpServer server;

    NodeRoutes(TestSite site) throws IOException {
        this.site = site;
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/" + NodeCall.PATH, this::handle);
        server.start();
    }

    Joiner joiner(Path folder) {
        return new Joiner(
                ServerAddress.of("http://127.0.0.1:" + server.getAddress().getPort()), folder, site.clock());
    }

    NodeClient join(Path folder, String id, String... verifies) {
        TicketSpec spec =
                Json.LENIENT.read(Json.LENIENT.text(Map.of("node", id, "verifies", verifies)), TicketSpec.class);
        return joiner(folder.resolve(id))
                .byTicket(site.get(TicketService.class)
                        .create(TestSite.ADMIN, spec)
                        .ticket());
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            int status = 200;
            byte[] reply;
            try {
                reply = answer(
                        exchange.getRequestURI().getPath().replaceAll(".*/", ""),
                        exchange.getRequestBody().readAllBytes());
            } catch (ProblemException e) {
                status = e.kind().status();
                reply = Json.LENIENT.bytes(Map.of("detail", e.getMessage()));
            }
            site.get(PresenceStore.class).flush();
            exchange.sendResponseHeaders(status, reply.length);
            exchange.getResponseBody().write(reply);
        }
    }

    private byte[] answer(String purpose, byte[] body) {
        return switch (purpose) {
            case "site" ->
                Json.LENIENT.bytes(site.get(SiteKeyStore.class).keys().identity());
            case JoinRequest.BY_TICKET -> site.get(JoinService.class).byTicket(body, "");
            case Rekey.PURPOSE -> site.get(JoinService.class).rekey(body, "");
            case ScheduledRekey.ANNOUNCE ->
                site.get(ScheduledRekeyHandler.class).announce(body, "");
            default -> site.get(HeartbeatHandler.class).answer(body, "");
        };
    }
}
