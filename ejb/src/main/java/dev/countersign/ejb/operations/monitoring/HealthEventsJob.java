package dev.countersign.ejb.operations.monitoring;

import dev.countersign.core.health.HealthChanges;
import dev.countersign.core.health.HealthIssue;
import dev.countersign.core.health.Severity;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.platform.scheduling.Lease;
import dev.countersign.ejb.platform.scheduling.ScheduledJob;
import dev.countersign.ejb.platform.site.EventLog;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Level;

/** Logs each change of the site's health. An instance that takes over the lease first logs all that is open. */
@ApplicationScoped
class HealthEventsJob implements ScheduledJob {
    private volatile List<HealthIssue> open = List.of();

    /** By keyring, the versions that it accepted at the last run. */
    private final Map<String, List<UUID>> accepted = new ConcurrentHashMap<>();

    @Inject
    HealthMonitor monitor;

    @Inject
    TrustStore store;

    @Inject
    Lease lease;

    @Inject
    EventLog events;

    @Override
    public Duration every() {
        return Duration.ofSeconds(10);
    }

    /** It also runs without the lease, to follow the rotations that the holder logs. */
    @Override
    public boolean needsLease() {
        return false;
    }

    @Override
    public void run() {
        logFinishedRotations();
        if (!lease.isHeld()) {
            open = List.of();
            return;
        }
        HealthChanges changes = HealthChanges.between(open, monitor.check());
        open = changes.open();
        changes.raised()
                .forEach(issue -> events.log(
                        issue.severity() == Severity.URGENT ? Level.SEVERE : Level.WARNING,
                        "health.raised",
                        issue.text(),
                        issue));
        changes.cleared()
                .forEach(issue -> events.log(Level.INFO, "health.cleared", "No longer so: " + issue.text(), issue));
    }

    private void logFinishedRotations() {
        TrustSnapshot trust = store.snapshot();
        accepted.keySet().removeIf(name -> trust.keyring(name).isEmpty());
        for (Keyring keyring : trust.keyrings()) {
            SecretVersion primary = keyring.primary();
            List<UUID> now = keyring.accepted().stream().map(SecretVersion::id).toList();
            List<UUID> before = accepted.put(keyring.name(), now);
            // A rotation may have begun and ended between two runs. Version 1 is that of a keyring made anew.
            boolean finished = now.size() == 1
                    && before != null
                    && !before.equals(now)
                    && (before.size() > 1 || primary.number() > 1);
            if (finished && lease.isHeld()) {
                events.log(
                        Level.INFO,
                        "rotation.finished",
                        "Keyring " + keyring.name() + " now accepts only version " + primary.number() + ".",
                        Map.of("keyring", keyring.name(), "version", primary.number()));
            }
        }
    }
}
