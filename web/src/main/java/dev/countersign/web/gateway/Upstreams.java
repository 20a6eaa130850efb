package dev.countersign.web.gateway;

import dev.countersign.core.Settings;
import dev.countersign.core.loop.Threads;
import dev.countersign.ejb.platform.site.BackgroundLoops;
import dev.countersign.ejb.platform.site.StartedEvent;
import dev.countersign.ejb.platform.site.StoppingEvent;
import dev.countersign.guard.BodyBudget;
import dev.countersign.web.monitoring.RequestTimings;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.servlet.AsyncContext;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hc.core5.http.ClassicHttpResponse;

/** Holds the client that calls upstreams, and a {@link Bulkhead} for each policy. */
@ApplicationScoped
class Upstreams {
    private final Map<String, Bulkhead> bulkheads = new ConcurrentHashMap<>();
    private final UpstreamClient client = new UpstreamClient();
    private final BodyBudget room = new BodyBudget(Runtime.getRuntime().maxMemory() / 8);
    private volatile Duration timeout = Duration.ofSeconds(30);
    private volatile int connections = 64;

    @Inject
    Threads threads;

    @Inject
    Settings settings;

    @Inject
    BackgroundLoops background;

    @Inject
    RequestTimings timings;

    void start(@Observes StartedEvent started) {
        timeout = settings.duration("GATEWAY_TIMEOUT", timeout);
        if (timeout.toSeconds() < 1 || timeout.toHours() > 24) {
            throw Settings.invalid("GATEWAY_TIMEOUT", "must be from 1s to 24h.");
        }
        connections = settings.count("GATEWAY_CONNECTIONS", connections);
        background.every(
                Duration.ofMillis(250),
                "Timing the gateway",
                () -> bulkheads.values().forEach(Bulkhead::endOverdue));
    }

    void stop(@Observes StoppingEvent stopping) {
        bulkheads.values().forEach(Bulkhead::close);
        client.close();
    }

    /** Returns at once, and completes {@code async} later. */
    void forward(UpstreamRequest request, AsyncContext async) {
        bulkheads
                .computeIfAbsent(request.policy(), policy -> new Bulkhead(policy, connections, threads))
                .submit(
                        new Forwarding(
                                request, async, this::send, request.timeout().orElse(timeout)),
                        room);
    }

    private ClassicHttpResponse send(UpstreamRequest request, Duration limit, Runnable onProgress) throws IOException {
        long start = System.nanoTime();
        try {
            return client.send(request, limit, onProgress);
        } finally {
            timings.forwarded(System.nanoTime() - start);
        }
    }
}
