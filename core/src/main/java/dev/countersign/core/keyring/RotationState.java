package dev.countersign.core.keyring;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A keyring's rotation settings and progress. It holds no secret.
 *
 * @param marks the versions that have each mark
 * @param leftOut the holders that the present rotation does not wait for
 * @param confirmed by holder, the version that an administrator has confirmed it to use
 * @param confirmedAt by holder, when that was. A site of the first release drops it
 */
public record RotationState(
        RotationSettings settings,
        Map<VersionMark, Set<UUID>> marks,
        Set<String> leftOut,
        Map<String, UUID> confirmed,
        @Nullable Map<String, Instant> confirmedAt) {
    public static final RotationState DEFAULT =
            new RotationState(RotationSettings.DEFAULT, Map.of(), Set.of(), Map.of(), null);

    // Sorted, so that equal states are written as equal bytes.
    public RotationState {
        Map<VersionMark, Set<UUID>> borne = new EnumMap<>(VersionMark.class);
        marks.forEach((mark, ids) -> {
            if (!ids.isEmpty()) {
                borne.put(mark, Collections.unmodifiableSet(new TreeSet<>(ids)));
            }
        });
        marks = Collections.unmodifiableMap(borne);
        leftOut = Collections.unmodifiableSet(new TreeSet<>(leftOut));
        confirmed = Collections.unmodifiableMap(new TreeMap<>(confirmed));
        confirmedAt = confirmedAt == null || confirmedAt.isEmpty()
                ? null
                : Collections.unmodifiableMap(new TreeMap<>(confirmedAt));
    }

    public boolean has(SecretVersion version, VersionMark mark) {
        return marks.getOrDefault(mark, Set.of()).contains(version.id());
    }

    public RotationState withSettings(RotationSettings next) {
        return new RotationState(next, marks, leftOut, confirmed, confirmedAt);
    }

    public RotationState withLeftOut(String holder, boolean out) {
        Set<String> next = new HashSet<>(leftOut);
        if (out) {
            next.add(holder);
        } else {
            next.remove(holder);
        }
        return new RotationState(settings, marks, next, confirmed, confirmedAt);
    }

    public RotationState withConfirmed(String holder, SecretVersion version, Instant now) {
        Map<String, UUID> next = new HashMap<>(confirmed);
        next.put(holder, version.id());
        Map<String, Instant> times = new HashMap<>(Objects.requireNonNullElse(confirmedAt, Map.of()));
        times.put(holder, now.truncatedTo(ChronoUnit.MILLIS));
        return new RotationState(settings, marks, leftOut, next, times);
    }

    /** When an administrator confirmed that the holder uses this version. If the time is lost, the earliest possible. */
    public Optional<Instant> confirmation(String holder, SecretVersion version) {
        return version.id().equals(confirmed.get(holder))
                ? Optional.of(
                        confirmedAt == null ? version.created() : confirmedAt.getOrDefault(holder, version.created()))
                : Optional.empty();
    }

    RotationState withoutConfirmations() {
        return new RotationState(settings, marks, leftOut, Map.of(), null);
    }

    RotationState with(SecretVersion version, VersionMark mark) {
        return edit(mark, ids -> ids.add(version.id()));
    }

    RotationState without(SecretVersion version, VersionMark mark) {
        return edit(mark, ids -> ids.remove(version.id()));
    }

    RotationState without(VersionMark mark) {
        return edit(mark, Set::clear);
    }

    /** Forgets a version that was retired and, if that ends the rotation, what was decided about its holders. */
    RotationState afterRetiring(SecretVersion version, boolean ended) {
        RotationState next = ended ? new RotationState(settings, marks, Set.of(), Map.of(), null) : this;
        for (VersionMark mark : VersionMark.values()) {
            next = next.without(version, mark);
        }
        return next;
    }

    private RotationState edit(VersionMark mark, Consumer<Set<UUID>> change) {
        Map<VersionMark, Set<UUID>> next = new HashMap<>(marks);
        Set<UUID> ids = new HashSet<>(marks.getOrDefault(mark, Set.of()));
        change.accept(ids);
        next.put(mark, ids);
        return new RotationState(settings, next, leftOut, confirmed, confirmedAt);
    }
}
