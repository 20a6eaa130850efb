package dev.countersign.core.policy;

import dev.countersign.core.Durations;
import dev.countersign.core.Labelled;
import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What makes a policy invalid, and the cure for each. */
final class PolicyChecks {
    private static final Pattern AUTHORITY = Pattern.compile("([a-z0-9._-]{1,253}|\\[[0-9a-f:.]{2,45}])(:\\d{1,5})?");

    private PolicyChecks() {}

    static void schemes(List<SchemeName> schemes, @Nullable String keyring) {
        if (schemes.isEmpty()) {
            throw ProblemException.invalid(
                    "schemes", "Name at least one scheme: " + Labelled.labels(SchemeName.class) + ".");
        }
        if (keyring != null) {
            Names.name("keyring", keyring);
        } else if (schemes.stream().anyMatch(SchemeName::usesPolicyKeyring)) {
            throw ProblemException.invalid(
                    "keyring", "The schemes envelope and join-token need the policy to name a keyring.");
        }
    }

    static void callers(@Nullable Set<String> callers, List<SchemeName> schemes) {
        if (callers == null) {
            return;
        }
        callers.forEach(id -> Names.nodeId("callers", id));
        if (schemes.equals(List.of(SchemeName.ENVELOPE))) {
            throw ProblemException.invalid(
                    "callers",
                    "An envelope proves a keyring and not a node, so callers would restrict nothing. Leave them out.");
        }
    }

    static void limits(@Nullable Duration window, int bodyLimit) {
        if (window != null && (window.toSeconds() < 1 || window.compareTo(Policy.MAX_WINDOW) > 0)) {
            throw ProblemException.invalid(
                    "window", "Choose a window from 1s to " + Durations.format(Policy.MAX_WINDOW) + ".");
        }
        if (bodyLimit < 0 || bodyLimit > Policy.MAX_BODY_LIMIT) {
            throw ProblemException.invalid(
                    "bodyLimit", "Choose a body limit from 0 to " + Policy.MAX_BODY_LIMIT + " bytes.");
        }
    }

    static void authorities(List<String> authorities) {
        for (String authority : authorities) {
            if (!AUTHORITY.matcher(authority).matches()) {
                throw ProblemException.invalid(
                        "authorities",
                        Text.quote(authority)
                                + " is not an authority. Write it like orders.example or orders.example:8443.");
            }
        }
    }

    static void upstream(@Nullable URI upstream) {
        boolean valid = upstream == null
                || (("http".equals(upstream.getScheme()) || "https".equals(upstream.getScheme()))
                        && upstream.getHost() != null
                        && upstream.getPort() <= 65_535
                        && upstream.getRawUserInfo() == null
                        && upstream.getRawQuery() == null
                        && upstream.getRawFragment() == null);
        if (!valid) {
            throw ProblemException.invalid(
                    "upstream",
                    "Write the upstream like http://orders.example:8080, without a user, query or fragment.");
        }
    }
}
