package dev.countersign.core.health;

import dev.countersign.core.heartbeat.NodeHealth;
import dev.countersign.core.replay.QuotaWarnings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one instance last reported about itself, and the health rules for a site's instances.
 *
 * @param obstacle why it cannot verify
 * @param masterKeyProblem what an operator must do about its master key
 * @param quotaUsed the largest share of the quota of nonces that one caller has, from 0 to 1
 */
public record InstanceHealth(
        String name,
        Instant started,
        Instant lastSeen,
        NodeHealth health,
        @Nullable String obstacle,
        @Nullable String masterKeyProblem,
        double quotaUsed) {
    public static final String PAGE = "instances.xhtml";

    /** Every start has a short wait for the replay store, which is no emergency. */
    private static final Duration START_TAKES = Duration.ofMinutes(1);

    /** An instance that started after another fell silent has replaced it, and replaces only one. */
    public static Stream<HealthIssue> issues(List<InstanceHealth> instances, boolean leaseIsHeld) {
        List<Instant> starts = new ArrayList<>(
                instances.stream().map(InstanceHealth::started).sorted().toList());
        List<HealthIssue> issues = new ArrayList<>();
        for (InstanceHealth instance : instances.stream()
                .sorted(Comparator.comparing(InstanceHealth::lastSeen))
                .toList()) {
            if (instance.health == NodeHealth.HEALTHY) {
                issues.addAll(instance.whileRunning().toList());
                continue;
            }
            Optional<Instant> successor =
                    starts.stream().filter(instance.lastSeen::isBefore).findFirst();
            successor.ifPresentOrElse(starts::remove, () -> issues.add(instance.silent()));
        }
        return Stream.concat(
                issues.stream(),
                HealthCheck.NO_LEASE.when(
                        !leaseIsHeld,
                        "",
                        "No instance holds the timer's lease, so rotations wait and the health of nodes and peers is not known.",
                        PAGE));
    }

    private HealthIssue silent() {
        return health == NodeHealth.LATE
                ? HealthCheck.INSTANCE_LATE.about(name, "Instance " + name + " has missed its last heartbeats.", PAGE)
                : HealthCheck.INSTANCE_DEAD.about(
                        name, "Instance " + name + " has stopped sending heartbeats, and none has replaced it.", PAGE);
    }

    private Stream<HealthIssue> whileRunning() {
        String start = "Instance " + name;
        boolean starting = lastSeen.isBefore(started.plus(START_TAKES));
        return Stream.of(
                        HealthCheck.INSTANCE_STARTING.when(
                                obstacle != null && starting,
                                name,
                                start + " has just started, and cannot verify yet. " + obstacle,
                                PAGE),
                        HealthCheck.INSTANCE_NOT_READY.when(
                                obstacle != null && !starting, name, start + " cannot verify. " + obstacle, PAGE),
                        HealthCheck.MASTER_KEY.when(
                                masterKeyProblem != null, name, start + ": " + masterKeyProblem, "maintenance.xhtml"),
                        HealthCheck.QUOTA_NEARLY_USED.when(
                                quotaUsed >= QuotaWarnings.HIGH,
                                name,
                                start + " has a caller that is near its quota of nonces. The instance's log names it.",
                                PAGE))
                .flatMap(issues -> issues);
    }
}
