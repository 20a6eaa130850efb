package dev.countersign.proxy;

import io.prometheus.metrics.core.datapoints.DistributionDataPoint;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.Unit;
import java.util.List;
import java.util.function.LongConsumer;

/** The proxy's histograms. Its timers take nanoseconds. */
final class Timings {
    private final Histogram verification = histogram(
                    "verification", "Time to verify a request, without the wait for its body.")
            .classicUpperBounds(.0001, .00025, .0005, .001, .0025, .005, .01, .025, .1, .5, 2.5)
            .build();
    private final Histogram upstream = histogram(
                    "upstream", "Time until the head of the upstream's response, or its failure.")
            .classicUpperBounds(.001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 10, 30)
            .labelNames("listener")
            .build();

    LongConsumer ofVerification() {
        return timer(verification);
    }

    LongConsumer ofUpstream(String listener) {
        return timer(upstream.labelValues(listener));
    }

    List<MetricSnapshot> snapshots() {
        return List.of(verification.collect(), upstream.collect());
    }

    private static LongConsumer timer(DistributionDataPoint series) {
        return nanos -> series.observe(Unit.nanosToSeconds(nanos));
    }

    private static Histogram.Builder histogram(String name, String help) {
        return Histogram.builder()
                .name("countersign_proxy_" + name + "_duration_seconds")
                .help(help)
                .classicOnly()
                .withoutExemplars();
    }
}
