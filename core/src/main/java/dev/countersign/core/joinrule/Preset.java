package dev.countersign.core.joinrule;

import dev.countersign.core.ProblemException;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The usual issuer and the claims of a join rule for a known platform. The presets for CI match single claims and not
 * {@code sub}, whose form depends on the job and on a project's settings.
 *
 * @param node the usual node; when absent, the rule's name
 */
public record Preset(
        String issuer,
        Map<String, ClaimValues> claims,
        @Nullable String node) {
    public static final String AUDIENCE = "countersign";
    public static final String KUBERNETES_ISSUER = "https://kubernetes.default.svc.cluster.local";
    public static final String GITHUB_ISSUER = "https://token.actions.githubusercontent.com";
    public static final String GITLAB_ISSUER = "https://gitlab.com";

    private static final String NAME = "[\\w.-]+";

    /** Without a service account, it admits all those of the namespace, each as a node of its own. */
    public static Preset kubernetes(@Nullable String namespace, @Nullable String serviceAccount) {
        String space = checked("namespace", namespace, "[a-z0-9-]+", "shop");
        String account =
                serviceAccount == null ? "*" : checked("serviceAccount", serviceAccount, "[a-z0-9.-]+", "billing");
        return new Preset(
                        KUBERNETES_ISSUER,
                        Map.of(),
                        serviceAccount == null ? space + "-{/kubernetes.io/serviceaccount/name}" : null)
                .with("sub", "system:serviceaccount:" + space + ":" + account)
                .with("/kubernetes.io/namespace", space);
    }

    /** For one repository, or for all those of an owner. */
    public static Preset github(
            @Nullable String repository,
            @Nullable String owner,
            @Nullable String branch,
            @Nullable String environment) {
        if ((repository == null) == (owner == null)) {
            throw ProblemException.invalid(
                    "repository", "Give either a repository, such as acme/shop, or an owner, such as acme.");
        }
        return new Preset(GITHUB_ISSUER, Map.of(), null)
                .with(
                        "repository",
                        repository == null ? null : checked("repository", repository, NAME + "/" + NAME, "acme/shop"))
                .with("repository_owner", owner == null ? null : checked("owner", owner, NAME, "acme"))
                .with("ref", branch == null ? null : "refs/heads/" + branch)
                .with("environment", environment);
    }

    /** For one project, or for all those below a group. */
    public static Preset gitlab(
            @Nullable String project, @Nullable String group, @Nullable String branch, @Nullable String environment) {
        if ((project == null) == (group == null)) {
            throw ProblemException.invalid(
                    "project", "Give either a project, such as acme/shop, or a group, such as acme.");
        }
        String path = project != null
                ? checked("project", project, NAME + "(/" + NAME + "){1,21}", "acme/shop")
                : checked("group", group, NAME + "(/" + NAME + "){0,20}", "acme") + "/*";
        // GitLab's ref is the bare name, which a tag could have too.
        return new Preset(GITLAB_ISSUER, Map.of(), null)
                .with("project_path", path)
                .with("ref", branch)
                .with("ref_type", branch == null ? null : "branch")
                .with("environment", environment);
    }

    private Preset with(String claim, @Nullable String value) {
        if (value == null) {
            return this;
        }
        Map<String, ClaimValues> more = new TreeMap<>(claims);
        more.put(claim, ClaimValues.of(value));
        return new Preset(issuer, more, node);
    }

    private static String checked(String field, @Nullable String value, String form, String example) {
        if (value == null || !value.matches(form)) {
            throw ProblemException.invalid(field, "Give the " + field + " by its exact name, such as " + example + ".");
        }
        return value;
    }
}
