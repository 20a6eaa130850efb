package dev.countersign.core.health;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;

/**
 * One thing that needs attention, or that is not known.
 *
 * @param subject the keyring, policy, peer or instance. It is empty if the issue concerns several nodes or the site.
 * @param text each change of it is logged, so it holds no figure that keeps changing
 * @param page where to deal with it, relative to the console's address
 */
public record HealthIssue(HealthCheck check, Severity severity, String subject, String text, String page) {
    /** The console's page of one node, keyring, policy or join rule. */
    public static String pageOf(String kind, String id) {
        return kind + ".xhtml?id=" + URLEncoder.encode(id, UTF_8);
    }
}
