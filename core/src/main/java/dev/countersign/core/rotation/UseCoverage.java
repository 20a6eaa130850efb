package dev.countersign.core.rotation;

import java.time.Instant;
import java.util.List;

/**
 * How far the instances' records of use can be relied on. Finding no use proves nothing outside these times.
 *
 * @param lostUntil an instance that ended abruptly may have accepted requests until then, and not recorded them
 * @param recordedUntil every running instance has recorded all that it accepted until then
 * @param lagging the running instances that do not have the keyring's present versions yet
 */
public record UseCoverage(Instant lostUntil, Instant recordedUntil, List<String> lagging) {
    public UseCoverage {
        lagging = List.copyOf(lagging);
    }
}
