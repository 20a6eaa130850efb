package dev.countersign.e2e.instance;

import dev.countersign.e2e.Answer;
import dev.countersign.e2e.Server;
import java.io.UncheckedIOException;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Sends fresh requests to one instance without pause, and notes how each fared. */
final class Load implements AutoCloseable {
    /** The status of a request that got no answer. */
    static final int NO_ANSWER = 0;

    record Sent(HttpRequest request, Instant at, Duration took, int status, String text) {}

    private final Queue<Sent> sent = new ConcurrentLinkedQueue<>();
    private final ScheduledExecutorService senders = Executors.newScheduledThreadPool(2);

    Load(Server server, Supplier<HttpRequest> requests) {
        for (int i = 0; i < 2; i++) {
            senders.scheduleWithFixedDelay(() -> sent.add(send(server, requests.get())), 0, 50, TimeUnit.MILLISECONDS);
        }
    }

    List<Sent> all() {
        return List.copyOf(sent);
    }

    List<Sent> since(Instant time) {
        return sent.stream().filter(one -> one.at().isAfter(time)).toList();
    }

    List<HttpRequest> accepted() {
        return sent.stream()
                .filter(one -> one.status() == 200)
                .map(Sent::request)
                .toList();
    }

    /** Waits until 20 requests that were sent from now on have got this status. */
    void awaitMore(int status) {
        Instant now = Instant.now();
        Servers.waiting()
                .until(() -> since(now).stream()
                                .filter(one -> one.status() == status)
                                .count()
                        >= 20);
    }

    /** Waits for the requests under way. */
    @Override
    public void close() {
        senders.shutdown();
        Servers.waiting().until(senders::isTerminated);
    }

    private static Sent send(Server server, HttpRequest request) {
        Instant at = Instant.now();
        try {
            Answer answer = Servers.send(server, request);
            return new Sent(request, at, Duration.between(at, Instant.now()), answer.status(), answer.text());
        } catch (UncheckedIOException e) {
            return new Sent(request, at, Duration.between(at, Instant.now()), NO_ANSWER, e.toString());
        }
    }
}
