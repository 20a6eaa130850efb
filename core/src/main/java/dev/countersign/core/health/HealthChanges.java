package dev.countersign.core.health;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How the site's health differs from the issues that were open before.
 *
 * @param raised those that are new, or whose text has changed
 * @param open what to compare with next time
 */
public record HealthChanges(List<HealthIssue> raised, List<HealthIssue> cleared, List<HealthIssue> open) {
    /** While a part could not be checked, nothing counts as cleared. An instance that is starting is no change. */
    public static HealthChanges between(List<HealthIssue> before, SiteHealth now) {
        List<HealthIssue> issues = now.issues().stream()
                .filter(issue -> issue.check() != HealthCheck.INSTANCE_STARTING)
                .toList();
        Set<HealthIssue> known = new HashSet<>(before);
        Set<Object> present = issues.stream().map(HealthChanges::key).collect(Collectors.toSet());
        List<HealthIssue> raised =
                issues.stream().filter(issue -> !known.contains(issue)).toList();
        List<HealthIssue> gone =
                before.stream().filter(issue -> !present.contains(key(issue))).toList();
        return issues.stream().anyMatch(issue -> issue.check() == HealthCheck.NOT_CHECKED)
                ? new HealthChanges(
                        raised,
                        List.of(),
                        Stream.concat(issues.stream(), gone.stream()).toList())
                : new HealthChanges(raised, gone, issues);
    }

    /** The warnings about sites have no subject, so their text tells them apart. */
    private static Object key(HealthIssue issue) {
        return List.of(issue.check(), issue.check() == HealthCheck.SITES ? issue.text() : issue.subject());
    }
}
