package dev.countersign.core.gossip;

import static dev.countersign.core.keyring.VersionMark.COMPROMISED;
import static dev.countersign.core.keyring.VersionMark.DRIVEN;
import static dev.countersign.core.keyring.VersionMark.FALLBACK;
import static dev.countersign.core.keyring.VersionState.PRIMARY;
import static dev.countersign.core.keyring.VersionState.RETIRED;
import static dev.countersign.core.keyring.VersionState.RETIRING;
import static dev.countersign.core.keyring.VersionState.STAGED;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.RotationState;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.keyring.VersionState;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * Turns the merged versions of two sites into a valid keyring. A repair counts as the latest step, so it merges like
 * any step, and sites that see the same versions make the same repair.
 */
final class KeyringRepair {
    /** Prefers the version that no revoked node has, and then the one that has had longer to reach the holders. */
    private static final Comparator<MarkedVersion> PREFERENCE = Comparator.<MarkedVersion, Boolean>comparing(
                    marked -> marked.has(COMPROMISED))
            .thenComparing(marked -> marked.is(STAGED) && !marked.has(DRIVEN))
            .thenComparing(marked -> marked.version().since())
            .thenComparing(marked -> marked.version().id());

    private final Map<UUID, MarkedVersion> versions;
    private final Instant at;

    private KeyringRepair(Map<UUID, MarkedVersion> versions) {
        this.versions = new HashMap<>(versions);
        at = versions.values().stream()
                .map(marked -> marked.version().since())
                .max(Comparator.naturalOrder())
                .orElseThrow()
                .plusMillis(1);
    }

    /** Takes all but the versions from {@code head}. A deletion retires every version, so none is left of a deleted keyring. */
    static TrustEntry of(TrustEntry head, VersionSet joined, Instant now) {
        Keyring keyring = head.keyring().orElse(null);
        if (keyring == null || joined.versions().isEmpty()) {
            List<SecretVersion> dropped = joined.versions().values().stream()
                    .map(MarkedVersion::version)
                    .toList();
            return new TrustEntry(
                    head.id().removal(),
                    head.stamp(),
                    head.lineage().withGone(joined.gone().with(dropped)));
        }
        KeyringRepair repair = new KeyringRepair(joined.versions());
        repair.keepOne(PRIMARY);
        repair.findPrimary(keyring.encoding(), now);
        boolean hadRivals = repair.keepOne(STAGED);
        if (hadRivals || joined.versions().size() > keyring.versions().size()) {
            repair.retireSurplus();
        }
        repair.renumber();
        return head.with(TrustChange.put(repair.into(keyring)));
    }

    /** The others go on verifying, since holders may be signing with them. */
    private boolean keepOne(VersionState state) {
        List<MarkedVersion> losers = in(state).sorted(PREFERENCE).skip(1).toList();
        losers.forEach(loser -> put(loser.in(RETIRING, at)));
        return !losers.isEmpty();
    }

    /** Each site may have retired the version that the other signs with. */
    private void findPrimary(SecretEncoding encoding, Instant now) {
        if (in(PRIMARY).findAny().isPresent()) {
            return;
        }
        put(Stream.concat(in(RETIRING), in(STAGED))
                .min(PREFERENCE)
                .map(heir -> heir.in(PRIMARY, at))
                .orElseGet(() -> {
                    Instant made = Collections.max(List.of(at, now.truncatedTo(ChronoUnit.MILLIS)));
                    return new MarkedVersion(
                            new SecretVersion(
                                    UUID.randomUUID(), highestNumber() + 1, PRIMARY, encoding.generate(), made, made),
                            Set.of());
                }));
    }

    private void retireSurplus() {
        long room = Keyring.MAX_ACCEPTED - 1 - in(STAGED).count();
        in(RETIRING).sorted(PREFERENCE).skip(room).toList().forEach(surplus -> put(surplus.in(RETIRED, at)));
    }

    private void renumber() {
        Set<Integer> taken = new HashSet<>();
        List<MarkedVersion> oldestFirst = versions.values().stream()
                .sorted(Comparator.<MarkedVersion, Instant>comparing(
                                marked -> marked.version().created())
                        .thenComparing(marked -> marked.version().id()))
                .toList();
        for (MarkedVersion marked : oldestFirst) {
            if (!taken.add(marked.version().number())) {
                put(marked.numbered(highestNumber() + 1));
            }
        }
    }

    private Keyring into(Keyring head) {
        RotationState rotation = head.rotation();
        Map<VersionMark, Set<UUID>> marks = new EnumMap<>(VersionMark.class);
        marks.put(FALLBACK, rotation.marks().getOrDefault(FALLBACK, Set.of()));
        versions.forEach((id, marked) -> marked.marks()
                .forEach(mark ->
                        marks.computeIfAbsent(mark, unused -> new HashSet<>()).add(id)));
        return new Keyring(
                head.name(),
                head.encoding(),
                versions.values().stream().map(MarkedVersion::version).toList(),
                new RotationState(
                        rotation.settings(), marks, rotation.leftOut(), rotation.confirmed(), rotation.confirmedAt()));
    }

    private int highestNumber() {
        return versions.values().stream()
                .mapToInt(marked -> marked.version().number())
                .max()
                .orElseThrow();
    }

    private Stream<MarkedVersion> in(VersionState state) {
        return versions.values().stream().filter(marked -> marked.is(state));
    }

    private void put(MarkedVersion marked) {
        versions.put(marked.version().id(), marked);
    }
}
