package dev.countersign.core.rotation;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one site has seen of a keyring's holders, for the site that drives its rotation.
 *
 * @param revision the {@link Keyring#revision} that the site has
 * @param accepts the versions that the site accepts
 * @param uses only during a rotation
 */
public record SiteEvidence(
        long revision, Set<UUID> accepts, List<Group> holders, List<LastUse> uses, UseCoverage coverage) {
    /** The prefix of the holder id that stands for a site, so that it can be left out. No node's id has a slash. */
    public static final String HOLDER = "site/";

    private static final int REPORTS_PER_QUIET_PERIOD = 4;
    private static final Duration REPORT_GRACE = Duration.ofSeconds(30);
    private static final Comparator<HolderReport> NEWER =
            Comparator.comparingLong(HolderReport::revision).thenComparing(HolderReport::lastHeard);

    /** Agents that report the same, which is nearly all of them. The report has the latest of their times. */
    public record Group(HolderReport report, Set<String> nodes) {}

    public static SiteEvidence of(Keyring keyring, RotationEvidence seen) {
        List<Group> groups = seen.reports().entrySet().stream()
                .collect(Collectors.groupingBy(report -> standing(report.getValue())))
                .values()
                .stream()
                .map(alike -> new Group(
                        alike.stream()
                                .map(Map.Entry::getValue)
                                .reduce(SiteEvidence::newer)
                                .orElseThrow(),
                        alike.stream().map(Map.Entry::getKey).collect(Collectors.toSet())))
                .toList();
        return new SiteEvidence(
                keyring.revision(),
                accepted(keyring),
                groups,
                isRotating(keyring) ? seen.uses() : List.of(),
                seen.coverage());
    }

    public static boolean isRotating(Keyring keyring) {
        return keyring.accepted().size() > 1;
    }

    /**
     * Adds the other sites' evidence to this one's. A site that has not reported on the keyring's current revision
     * blocks every step.
     */
    public static RotationEvidence combine(
            Keyring keyring,
            RotationEvidence own,
            Set<String> sites,
            Function<String, Optional<SiteEvidence>> said,
            Instant now) {
        Map<String, HolderReport> reports = new HashMap<>(own.reports());
        List<LastUse> uses = new ArrayList<>(own.uses());
        List<String> lagging = new ArrayList<>(own.coverage().lagging());
        Instant lostUntil = own.coverage().lostUntil();
        Instant recordedUntil = own.coverage().recordedUntil();
        for (String site : sites) {
            SiteEvidence theirs = said.apply(site).orElse(null);
            if (theirs != null) {
                theirs.holders.forEach(group -> group.nodes.forEach(node -> reports.merge(
                        node,
                        group.report,
                        // A node moves from one site to another, but its replicas run at several at once.
                        node.startsWith(RotationEvidence.REPLICAS) ? HolderReport::and : SiteEvidence::newer)));
                uses.addAll(theirs.uses);
            }
            if (keyring.rotation().leftOut().contains(HOLDER + site)) {
                continue;
            }
            if (theirs == null
                    || theirs.revision < keyring.revision()
                    || !theirs.accepts.containsAll(accepted(keyring))) {
                lagging.add(HOLDER + site);
                recordedUntil = Instant.EPOCH;
                continue;
            }
            lostUntil = latest(Stream.of(lostUntil, theirs.coverage.lostUntil()));
            recordedUntil = Collections.min(List.of(recordedUntil, theirs.coverage.recordedUntil()));
            if (!theirs.coverage.lagging().isEmpty() || theirs.hasFallenSilent(keyring, now)) {
                lagging.add(HOLDER + site);
            }
        }
        return new RotationEvidence(reports, lastOfEach(uses), new UseCoverage(lostUntil, recordedUntil, lagging));
    }

    /**
     * Whether this must be sent to other sites. Unchanged evidence is not sent, except during a quiet period, when the
     * driving site must learn that time has passed.
     *
     * @param all the evidence of every site, this one's included
     */
    public boolean isNews(@Nullable SiteEvidence told, Keyring keyring, RotationEvidence all) {
        if (told == null) {
            return isRotating(keyring) || !holders.isEmpty();
        }
        if (!gist().equals(told.gist())) {
            return true;
        }
        Duration quiet = keyring.rotation().settings().quietPeriod();
        Instant toldUntil = told.coverage.recordedUntil();
        Instant quietAt = lastStirred(keyring, all).plus(quiet);
        Instant nextReport =
                Collections.min(List.of(quietAt, toldUntil.plus(quiet.dividedBy(REPORTS_PER_QUIET_PERIOD))));
        return !keyring.retiring().isEmpty()
                && toldUntil.isBefore(quietAt)
                && !coverage.recordedUntil().isBefore(nextReport);
    }

    /** The evidence without its times. */
    private List<Object> gist() {
        return List.of(
                revision,
                accepts,
                holders.stream().collect(Collectors.toMap(group -> standing(group.report), Group::nodes)),
                uses.stream().map(SiteEvidence::signer).collect(Collectors.toSet()),
                coverage.lagging().isEmpty());
    }

    /** Used only to name the site that a retirement waits for. A promotion does not need a recent report. */
    private boolean hasFallenSilent(Keyring keyring, Instant now) {
        Duration quiet = keyring.rotation().settings().quietPeriod();
        return keyring.staged().isEmpty()
                && coverage.recordedUntil().plus(quiet).plus(REPORT_GRACE).isBefore(now);
    }

    private static Instant lastStirred(Keyring keyring, RotationEvidence all) {
        Set<UUID> retiring = keyring.retiring().stream().map(SecretVersion::id).collect(Collectors.toSet());
        return latest(Stream.of(
                        Stream.of(
                                Instant.ofEpochMilli(keyring.revision()),
                                all.coverage().lostUntil()),
                        all.reports().values().stream().map(HolderReport::switched),
                        all.uses().stream()
                                .filter(use -> retiring.contains(use.version()))
                                .map(LastUse::at))
                .flatMap(times -> times));
    }

    private static HolderReport newer(HolderReport one, HolderReport other) {
        HolderReport newer = NEWER.compare(one, other) >= 0 ? one : other;
        Instant switched = one.switched() == null && other.switched() == null
                ? null
                : latest(Stream.of(one.switched(), other.switched()));
        return new HolderReport(newer.revision(), newer.accepts(), newer.signs(), switched, newer.lastHeard());
    }

    private static List<LastUse> lastOfEach(List<LastUse> uses) {
        return List.copyOf(uses.stream()
                .collect(Collectors.toMap(
                        SiteEvidence::signer, use -> use, BinaryOperator.maxBy(Comparator.comparing(LastUse::at))))
                .values());
    }

    private static Instant latest(Stream<@Nullable Instant> times) {
        return times.filter(Objects::nonNull).max(Comparator.naturalOrder()).orElseThrow();
    }

    private static List<Object> standing(HolderReport report) {
        return List.of(report.revision(), report.accepts(), report.signs());
    }

    private static List<Object> signer(LastUse use) {
        return List.of(Objects.toString(use.node(), ""), use.version());
    }

    private static Set<UUID> accepted(Keyring keyring) {
        return keyring.accepted().stream().map(SecretVersion::id).collect(Collectors.toSet());
    }
}
