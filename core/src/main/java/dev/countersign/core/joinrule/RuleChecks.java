package dev.countersign.core.joinrule;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Checks a join rule that an administrator saves. Stored rules are not checked again, so these checks may grow stricter. */
public final class RuleChecks {
    private static final int MAX_CLAIMS = 16;
    private static final int MAX_TEXT = 256;
    private static final Set<String> LOOPBACK = Set.of("localhost", "127.0.0.1", "[::1]");

    /** Claims that are the same in all tokens, or that every user of a platform can give any value. */
    private static final Pattern COMMON_CLAIM =
            Pattern.compile("(iss|aud|exp|nbf|iat|typ|ver|ref|ref_type|ref_path|ref_protected"
                    + "|base_ref|head_ref|environment|environment_protected|environment_action|deployment_tier|event_name|workflow"
                    + "|pipeline_source|job_source|runner_environment|run_attempt|run_number|repository_visibility|project_visibility"
                    + "|user_access_level|email_verified)(/\\d+)?");

    /** How all subjects of a platform begin. */
    private static final Set<String> COMMON_PREFIXES = Set.of(
            "system:serviceaccount:",
            "repo:",
            "project_path:",
            "project_id:",
            "repository_owner:",
            "repository_owner_id:",
            "repository_id:",
            "spiffe://",
            "https://",
            "refs/heads/",
            "refs/tags/");

    /** Issuers at which anyone can get a token. */
    private static final Pattern PUBLIC_ISSUER =
            Pattern.compile("(?i)https://(token\\.actions\\.githubusercontent\\.com|gitlab\\.com)(:443)?/?");

    /** The claims of GitHub and GitLab that can name an owner, and what a value must look like to do so. */
    private static final Map<Pattern, Pattern> OWNER_CLAIMS = Map.of(
            Pattern.compile(
                    "(repository|repository_owner|enterprise|project|namespace)_id|repository_owner|enterprise"),
            Pattern.compile("[^*]+"),
            Pattern.compile("repository|workflow_ref|project_path|namespace_path"),
            Pattern.compile("[^*]+|[^/]+/.*"),
            Pattern.compile("sub"),
            Pattern.compile("(repo|project_path):[^/:]+/.*|repo:[^/:@]+@.*"
                    + "|(repository_owner|repository_owner_id|repository_id|project_id):[^:*]+(:.*)?"));

    private RuleChecks() {}

    public static void check(JoinRule rule) {
        text("issuer", rule.issuer());
        text("audience", rule.audience());
        if (rule.claims().size() > MAX_CLAIMS) {
            throw ProblemException.invalid("claims", "Name at most " + MAX_CLAIMS + " claims.");
        }
        rule.claims().keySet().forEach(key -> text("claims", key));
        if (rule.jwks() == null) {
            discoveryUrl(rule);
        } else if (rule.discoveryUrl() != null || rule.ca() != null) {
            throw ProblemException.invalid(
                    "jwks", "A rule with jwks uses no discovery. Leave out jwks, or discoveryUrl and ca.");
        }
        boolean open = PUBLIC_ISSUER.matcher(rule.issuer()).matches();
        if (rule.claims().entrySet().stream().noneMatch(entry -> narrows(entry.getKey(), entry.getValue(), open))) {
            throw ProblemException.invalid(
                    "claims",
                    open
                            ? "Anyone can get a token from this issuer, so the rule must name a repository, project or owner"
                                    + " in full, such as repository acme/shop or project_path acme/*."
                            : "This rule would admit everyone at its issuer. Add a claim that names your workloads,"
                                    + " such as sub system:serviceaccount:shop:billing.");
        }
    }

    /** The address of the issuer's discovery document (OpenID Connect Discovery 1.0, section 4). */
    public static URI discoveryUrl(JoinRule rule) {
        String given = rule.discoveryUrl();
        String url = given != null ? given : rule.issuer().replaceFirst("/$", "") + "/.well-known/openid-configuration";
        return parse(url)
                .filter(uri -> uri.getRawQuery() == null)
                .filter(uri -> "https".equals(uri.getScheme())
                        || ("http".equals(uri.getScheme()) && LOOPBACK.contains(uri.getHost())))
                .orElseThrow(
                        () -> ProblemException.invalid(
                                given == null ? "issuer" : "discoveryUrl",
                                "Discovery needs an https address without user name or query. Correct it, or set jwks to the issuer's keys."));
    }

    /** Empty unless it is a URL with a host, and without user name or fragment. */
    public static Optional<URI> parse(String url) {
        try {
            return Optional.of(new URI(url))
                    .filter(uri -> url.length() <= 2048
                            && uri.getScheme() != null
                            && uri.getHost() != null
                            && uri.getPort() <= 65_535)
                    .filter(uri -> uri.getRawUserInfo() == null && uri.getRawFragment() == null);
        } catch (URISyntaxException e) {
            return Optional.empty();
        }
    }

    /** A list narrows only if each of its values does. */
    private static boolean narrows(String key, ClaimValues values, boolean publicIssuer) {
        String claim = key.startsWith("/") ? key.substring(1) : key;
        return !COMMON_CLAIM.matcher(claim).matches()
                && values.patterns().stream()
                        .allMatch(value -> publicIssuer ? namesOwner(claim, value) : !isCommon(value));
    }

    private static boolean isCommon(String value) {
        return value.endsWith("*")
                && COMMON_PREFIXES.stream().anyMatch(prefix -> prefix.startsWith(ClaimValues.fixedPart(value)));
    }

    private static boolean namesOwner(String claim, String value) {
        return OWNER_CLAIMS.entrySet().stream()
                .anyMatch(form -> form.getKey().matcher(claim).matches()
                        && form.getValue().matcher(value).matches());
    }

    private static void text(String field, String text) {
        if (text.isEmpty()
                || text.length() > MAX_TEXT
                || !text.equals(text.strip())
                || !text.codePoints().allMatch(Text::isPrintable)) {
            throw ProblemException.invalid(
                    field,
                    Text.quote(text) + " does not suit " + field + ". Use 1 to " + MAX_TEXT
                            + " printable characters, without surrounding spaces.");
        }
    }
}
