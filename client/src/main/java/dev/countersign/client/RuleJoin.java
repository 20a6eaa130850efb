package dev.countersign.client;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The parameters for joining as a replica, by a join rule and the platform's OIDC token.
 *
 * @param tokenFile holds the token, and is read again for each renewal. When absent, the token is fetched from GitHub Actions.
 * @param audience what to ask GitHub Actions for; {@code countersign} when absent
 * @param siteFingerprint refuses a site with another one. It is required unless the server's address is https.
 */
public record RuleJoin(
        String rule,
        @Nullable Path tokenFile,
        @Nullable String audience,
        @Nullable String siteFingerprint) {
    public RuleJoin {
        Names.name("rule", rule);
        if (tokenFile != null && audience != null) {
            throw ProblemException.invalid(
                    "audience",
                    "A token from a file has its audience already. Give an audience only in GitHub Actions, without a token file.");
        }
    }

    /** For a server that TLS authenticates. */
    public RuleJoin(String rule, Path tokenFile) {
        this(rule, tokenFile, null, null);
    }
}
