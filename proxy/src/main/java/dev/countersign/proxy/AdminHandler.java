package dev.countersign.proxy;

import dev.countersign.proxy.body.Spool;
import dev.countersign.proxy.server.Exchange;
import dev.countersign.proxy.server.Listener;
import dev.countersign.proxy.server.RequestHandler;
import io.netty.util.NetUtil;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Serves {@code /ready}, {@code /live} and {@code /metrics}, without authentication. */
record AdminHandler(
        Supplier<Optional<String>> whyNotReady, ProxyNode node, List<Listener> listeners, Spool spool, Timings timings)
        implements RequestHandler {

    @Override
    public void handle(Exchange exchange) {
        switch (exchange.request().path()) {
            case "/ready" -> report(exchange, whyNotReady.get());
            case "/live" ->
                report(
                        exchange,
                        Optional.of(node.stalled())
                                .filter(loops -> !loops.isEmpty())
                                .map(loops -> "These loops have stalled: " + String.join(", ", loops) + "."));
            case "/metrics" ->
                exchange.respond(200, Map.of("Content-Type", PrometheusTextFormatWriter.CONTENT_TYPE), metrics());
            default -> exchange.fail(404, "This port serves /ready, /live and /metrics.");
        }
    }

    private static void report(Exchange exchange, Optional<String> obstacle) {
        obstacle.ifPresentOrElse(
                detail -> exchange.fail(503, detail),
                () -> exchange.respond(
                        200, Map.of("Content-Type", "text/plain"), "ok\n".getBytes(StandardCharsets.UTF_8)));
    }

    private byte[] metrics() {
        CounterSnapshot.Builder responses =
                CounterSnapshot.builder().name("countersign_proxy_responses").help("Responses by listener and status.");
        GaugeSnapshot.Builder connections =
                GaugeSnapshot.builder().name("countersign_proxy_connections").help("Open client connections.");
        for (Listener listener : listeners) {
            Labels labels = Labels.of(
                    "listener", listener.name(), "address", NetUtil.toSocketAddressString(listener.address()));
            connections.dataPoint(point(labels, listener.openConnections()));
            listener.responses()
                    .forEach((status, count) -> responses.dataPoint(CounterDataPointSnapshot.builder()
                            .labels(labels.add("status", status.toString()))
                            .value(count.doubleValue())
                            .build()));
        }
        List<MetricSnapshot> all = new ArrayList<>(timings.snapshots());
        Collections.addAll(
                all,
                responses.build(),
                connections.build(),
                gauge("ready", "1 if the proxy can serve.", whyNotReady.get().isEmpty() ? 1 : 0),
                gauge(
                        "spool_bytes",
                        "Bytes of bodies in spool files.",
                        spool.disk().used()),
                gauge(
                        "trust_age_seconds",
                        "Time since the server last confirmed this node's trust.",
                        Duration.between(node.confirmedAt(), Instant.now()).toSeconds()));
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        try {
            PrometheusTextFormatWriter.create().write(text, new MetricSnapshots(all));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toByteArray();
    }

    private static GaugeSnapshot gauge(String name, String help, long value) {
        return GaugeSnapshot.builder()
                .name("countersign_proxy_" + name)
                .help(help)
                .dataPoint(point(Labels.EMPTY, value))
                .build();
    }

    private static GaugeDataPointSnapshot point(Labels labels, long value) {
        return GaugeDataPointSnapshot.builder()
                .labels(labels)
                .value((double) value)
                .build();
    }
}
