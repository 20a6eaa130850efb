package dev.countersign.client;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.join.SiteProof;
import dev.countersign.core.join.Ticket;
import dev.countersign.core.json.Json;
import dev.countersign.core.seal.SiteIdentity;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** HTTP to a site, bounded in time and size. Nothing that it returns is trusted yet, and neither are its errors. */
final class SiteConnection {
    static final Duration TIMEOUT = Duration.ofSeconds(15);
    static final int MAX_REPLY = 64 << 20;

    private static final int MAX_DETAIL = 400;

    record Problem(@Nullable String detail) {}

    private final ServerAddress server;
    private final Duration timeout;
    private final HttpClient http;

    SiteConnection(ServerAddress server, Duration timeout) {
        this.server = server;
        this.timeout = timeout;
        this.http = server.httpClient();
    }

    ServerAddress server() {
        return server;
    }

    SiteIdentity identity() {
        byte[] body = send(HttpRequest.newBuilder(server.url().resolve(NodeCall.PATH + "site"))
                .build());
        try {
            return Json.LENIENT.read(body, SiteIdentity.class);
        } catch (ProblemException e) {
            throw notCountersign(200);
        }
    }

    /** Names the ticket by its hash, which is of no use to a wrong server. */
    Optional<SiteProof> proof(Ticket ticket) {
        try {
            URI uri = server.url().resolve(NodeCall.PATH + "site-proof?ticket=" + ticket.hash());
            return Optional.of(
                    Json.LENIENT.read(send(HttpRequest.newBuilder(uri).build()), SiteProof.class));
        } catch (ProblemException none) {
            return Optional.empty();
        }
    }

    byte[] post(NodeCall call) {
        return send(HttpRequest.newBuilder(server.url()
                        .resolve(NodeCall.PATH + call.letter().heading().purpose()))
                .header("Content-Type", NodeCall.MEDIA_TYPE)
                .POST(HttpRequest.BodyPublishers.ofByteArray(call.bytes()))
                .build());
    }

    private byte[] send(HttpRequest request) {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        // A request's own time-out ends with the headers, and would let a body trickle for ever.
        CompletableFuture<HttpResponse<Void>> exchange = http.sendAsync(
                request,
                HttpResponse.BodyHandlers.ofByteArrayConsumer(part -> part.ifPresent(bytes -> {
                    if (body.size() + bytes.length > MAX_REPLY) {
                        throw new UncheckedIOException(new IOException("the reply is too large"));
                    }
                    body.writeBytes(bytes);
                })));
        try {
            int status = exchange.get(timeout.toMillis(), TimeUnit.MILLISECONDS).statusCode();
            if (status != 200) {
                throw refusal(status, body.toByteArray());
            }
            return body.toByteArray();
        } catch (ExecutionException e) {
            throw unreachable(Objects.requireNonNullElse(e.getCause(), e));
        } catch (TimeoutException e) {
            throw unreachable(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw unreachable(e);
        } finally {
            exchange.cancel(true);
        }
    }

    private ProblemException refusal(int status, byte[] body) {
        String detail = detail(body);
        if (detail == null || status == 404) {
            return status < 500
                    ? notCountersign(status)
                    : unavailable(server.url() + " answered " + status
                            + ". Check that the server is running, then try again.");
        }

        return new ProblemException(ProblemException.Kind.of(status), Text.escape(detail, MAX_DETAIL));
    }

    private static @Nullable String detail(byte[] body) {
        try {
            return Json.LENIENT.read(body, Problem.class).detail();
        } catch (ProblemException notProblemJson) {
            return null;
        }
    }

    private ProblemException unreachable(Throwable cause) {
        String why = Text.escape(
                Objects.toString(cause.getMessage(), cause.getClass().getSimpleName()), MAX_DETAIL);
        if (cause instanceof SSLException) {
            return unavailable("TLS with " + server.url() + " failed (" + why
                    + "). Check the host name, and give the CA that signed the server's certificate.");
        }
        if (cause instanceof TimeoutException || cause instanceof HttpTimeoutException) {
            why = "no answer in time";
        } else if (cause instanceof ConnectException) {
            why = "no connection";
        }
        return unavailable(
                "Cannot reach " + server.url() + " (" + why + "). Check the address, and that the server is running.");
    }

    private ProblemException notCountersign(int status) {
        return ProblemException.invalid(
                "server",
                server.url() + " did not answer as a Countersign server does (status " + status
                        + "). Check the address and its context root.");
    }

    private static ProblemException unavailable(String message) {
        return new ProblemException(ProblemException.Kind.UNAVAILABLE, message);
    }
}
