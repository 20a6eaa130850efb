package dev.countersign.core.health;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;

/**
 * The site's health, as the overview, the API, the metrics and the log report it.
 *
 * @param ok every check was made, and none found anything
 * @param issues the most serious first
 */
public record SiteHealth(boolean ok, String summary, Instant checked, List<HealthIssue> issues) {
    public static SiteHealth of(List<HealthIssue> found, Instant now) {
        List<HealthIssue> issues = found.stream()
                .sorted(Comparator.comparing(HealthIssue::severity))
                .toList();
        return new SiteHealth(issues.isEmpty(), summarize(issues), now, issues);
    }

    private static String summarize(List<HealthIssue> issues) {
        long urgent = count(issues, Severity.URGENT);
        long known = urgent + count(issues, Severity.WARNING);
        long unknown = count(issues, Severity.UNKNOWN);
        String notKnown = unknown + (unknown == 1 ? " thing is" : " things are") + " not known";
        if (known == 0) {
            return unknown == 0 ? "All is well" : notKnown;
        }
        return known + (known == 1 ? " thing needs" : " things need") + " attention"
                + (urgent > 0 ? ", " + urgent + " urgently" : "")
                + (unknown > 0 ? ", and " + notKnown : "");
    }

    private static long count(List<HealthIssue> issues, Severity severity) {
        return issues.stream().filter(issue -> issue.severity() == severity).count();
    }
}
