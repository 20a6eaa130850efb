package dev.countersign.ejb.operations.monitoring;

import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import java.util.List;

/** A bean of another module that adds to the {@link Metrics}. */
public interface MetricSource {
    List<MetricSnapshot> snapshots();
}
