package dev.countersign.web.monitoring;

import dev.countersign.ejb.operations.monitoring.MetricSource;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.Unit;
import jakarta.enterprise.context.ApplicationScoped;
import java.util.List;

/** The histograms of this instance's requests. They have no labels, so recording a time looks nothing up. */
@ApplicationScoped
public class RequestTimings implements MetricSource {
    private final Histogram verification = histogram(
            "verification",
            "Time to verify a request, without the wait for its body.",
            .0001,
            .00025,
            .0005,
            .001,
            .0025,
            .005,
            .01,
            .025,
            .1,
            .5,
            2.5);
    private final Histogram upstream = histogram(
            "upstream",
            "Time until the gateway has the head of a response, or gives up.",
            .001,
            .0025,
            .005,
            .01,
            .025,
            .05,
            .1,
            .25,
            .5,
            1,
            2.5,
            10,
            30);

    public void verified(long nanos) {
        verification.observe(Unit.nanosToSeconds(nanos));
    }

    public void forwarded(long nanos) {
        upstream.observe(Unit.nanosToSeconds(nanos));
    }

    @Override
    public List<MetricSnapshot> snapshots() {
        return List.of(verification.collect(), upstream.collect());
    }

    private static Histogram histogram(String name, String help, double... bounds) {
        return Histogram.builder()
                .name("countersign_" + name + "_duration_seconds")
                .help(help)
                .classicOnly()
                .classicUpperBounds(bounds)
                .withoutExemplars()
                .build();
    }
}
