package dev.countersign.client;

import dev.countersign.core.Durations;
import dev.countersign.core.Settings;
import dev.countersign.core.heartbeat.HeartbeatReport;
import java.time.Duration;

/** Reads the settings of a joined node that the filters, the Spring starter, the proxy and the agent share. */
public record NodeSettings(Settings settings) {
    public Duration heartbeatInterval() {
        return settings.parsed(
                        "HEARTBEAT_INTERVAL",
                        value -> HeartbeatReport.checkInterval(Durations.parse("interval", value)))
                .orElse(Duration.ofSeconds(5));
    }

    /** Heartbeats that are not yet started. */
    public Heartbeats heartbeats(NodeClient node) {
        Heartbeats heartbeats = node.heartbeats(heartbeatInterval(), state -> {});
        return settings.parsed("REKEY_EVERY", age -> heartbeats.rekeyEvery(Durations.parse("rekeyEvery", age)))
                .orElse(heartbeats);
    }
}
