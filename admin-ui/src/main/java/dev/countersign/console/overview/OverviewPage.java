package dev.countersign.console.overview;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Lazy;
import dev.countersign.core.health.HealthIssue;
import dev.countersign.core.health.SiteHealth;
import dev.countersign.ejb.fleet.node.FleetCounts;
import dev.countersign.ejb.fleet.node.NodeListing;
import dev.countersign.ejb.keyring.KeyringListing;
import dev.countersign.ejb.keyring.KeyringView;
import dev.countersign.ejb.operations.monitoring.HealthService;
import dev.countersign.ejb.operations.rejection.RejectionFilter;
import dev.countersign.ejb.operations.rejection.RejectionListing;
import dev.countersign.ejb.operations.rejection.RejectionView;
import dev.countersign.ejb.operations.rejection.TrafficHistory;
import dev.countersign.ejb.platform.listing.ListingRequest;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;
import java.util.Objects;

/** The overview page. */
@Named
@RequestScoped
public class OverviewPage extends ConsolePage {
    @Inject
    NodeListing nodes;

    @Inject
    KeyringListing keyringTable;

    @Inject
    HealthService monitor;

    @Inject
    RejectionListing rejections;

    @Inject
    TrafficHistory history;

    private final Lazy<FleetCounts> fleet = new Lazy<>(() -> nodes.counts(actor()));
    private final Lazy<List<KeyringView>> keyrings = new Lazy<>(() -> keyringTable.all(actor()));
    private final Lazy<SiteHealth> health = new Lazy<>(() -> monitor.status(actor()));
    private final Lazy<TrafficChart> chart = new Lazy<>(this::readChart);

    public FleetCounts fleet() {
        return fleet.get();
    }

    public TrafficChart chart() {
        return chart.get();
    }

    public List<ChartRange> ranges() {
        return List.of(ChartRange.values());
    }

    public List<KeyringView> rotating() {
        return keyrings.get().stream()
                .filter(keyring -> keyring.rotation() != null)
                .toList();
    }

    public SiteHealth health() {
        return health.get();
    }

    /** The stylesheet's name for the colour of the whole site's health. */
    public String tone() {
        return health().ok() ? "good" : toneOf(health().issues().get(0));
    }

    public String toneOf(HealthIssue issue) {
        return switch (issue.severity()) {
            case URGENT -> "bad";
            case WARNING -> "warn";
            case UNKNOWN -> "waiting";
        };
    }

    public List<RejectionView> rejections() {
        return rejections
                .page(actor(), RejectionFilter.ALL, null, ListingRequest.first(5))
                .items();
    }

    /** Unless a range is asked for, the last hour, or less while that would be mostly empty. */
    private TrafficChart readChart() {
        ChartRange asked = query.choice("range", ChartRange.class);
        TrafficChart wide =
                TrafficChart.read(history, actor(), null, Objects.requireNonNullElse(asked, ChartRange.HOUR));
        return asked == null && wide.sum().total() > 0 && wide.fitsIn(ChartRange.QUARTER_HOUR)
                ? TrafficChart.read(history, actor(), null, ChartRange.QUARTER_HOUR)
                : wide;
    }
}
