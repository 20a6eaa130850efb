package dev.countersign.client;

import dev.countersign.core.Durations;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.core.heartbeat.HeartbeatReport;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;

/** Reads the settings of a joined node that the filters, the Spring starter and the proxy share. */
public record NodeSettings(Settings settings) {
    /** Opens the folder, after joining into it if the settings name a join rule. */
    public NodeClient open(Path folder, Clock clock) {
        Optional<String> rule = settings.text("JOIN_RULE");
        if (rule.isEmpty()) {
            if (settings.text("JOIN_TOKEN_FILE").isPresent()) {
                throw Settings.invalid("JOIN_TOKEN_FILE", "has no effect without COUNTERSIGN_JOIN_RULE.");
            }
            return Settings.blaming("DIR", () -> NodeClient.open(folder, clock));
        }
        ServerAddress url = settings.parsed("URL", ServerAddress::of)
                .orElseThrow(() -> Settings.invalid("URL", "must name the server that COUNTERSIGN_JOIN_RULE joins."));
        ServerAddress server =
                settings.parsed("CA_FILE", file -> url.trusting(Path.of(file))).orElse(url);
        return joinOrResume(
                new Joiner(server, folder, clock),
                new RuleJoin(
                        rule.get(),
                        settings.parsed("JOIN_TOKEN_FILE", Path::of).orElse(null),
                        settings.text("JOIN_AUDIENCE").orElse(null),
                        settings.text("SITE_FINGERPRINT").orElse(null)));
    }

    /** Joins by a rule. A replica that restarts while the server is down goes on with the workload token that it has. */
    public static NodeClient joinOrResume(Joiner joiner, RuleJoin join) {
        try {
            return joiner.byRule(join);
        } catch (ProblemException e) {
            return joiner.resume(join)
                    .filter(node -> e.kind() == ProblemException.Kind.UNAVAILABLE)
                    .orElseThrow(() -> e);
        }
    }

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
