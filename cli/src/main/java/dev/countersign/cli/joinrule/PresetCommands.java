package dev.countersign.cli.joinrule;

import dev.countersign.core.joinrule.Preset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The commands that make a join rule, or replace one whole, for a known platform. */
final class PresetCommands {
    private PresetCommands() {}

    @Command(
            name = "kubernetes",
            description =
                    "Make or replace a rule for the pods of a service account or a namespace. The default issuer is "
                            + Preset.KUBERNETES_ISSUER + ".",
            footer =
                    "  countersign join-rule kubernetes billing --namespace shop --service-account billing --jwks jwks.json")
    static final class Kubernetes extends SaveJoinRule {
        @Option(names = "--namespace", paramLabel = "NAME", required = true, description = "The pods' namespace.")
        @Nullable
        String namespace;

        @Option(
                names = "--service-account",
                paramLabel = "NAME",
                description = "Without it, each service account of the namespace joins as the node NAMESPACE-ACCOUNT.")
        @Nullable
        String serviceAccount;

        @Override
        protected void run() {
            save(Preset.kubernetes(namespace, serviceAccount));
        }
    }

    /** The options that GitHub and GitLab share. */
    abstract static class ForCi extends SaveJoinRule {
        @Option(names = "--branch", paramLabel = "NAME", description = "Only jobs on this branch. It may end in *.")
        @Nullable
        String branch;

        @Option(
                names = "--environment",
                paramLabel = "NAME",
                description = "Only jobs that deploy to this environment.")
        @Nullable
        String environment;
    }

    @Command(
            name = "github",
            description = "Make or replace a rule for the GitHub Actions jobs of a repository or an owner.",
            footer = "  countersign join-rule github deploy --repository acme/shop --branch main")
    static final class GitHub extends ForCi {
        @Option(names = "--repository", paramLabel = "OWNER/NAME", description = "The repository.")
        @Nullable
        String repository;

        @Option(
                names = "--owner",
                paramLabel = "NAME",
                description = "Instead, every repository of this user or organisation.")
        @Nullable
        String owner;

        @Override
        protected void run() {
            save(Preset.github(repository, owner, branch, environment));
        }
    }

    @Command(
            name = "gitlab",
            description = "Make or replace a rule for the GitLab CI jobs of a project or a group.",
            footer = "  countersign join-rule gitlab deploy --project acme/shop --branch main")
    static final class GitLab extends ForCi {
        @Option(names = "--project", paramLabel = "GROUP/NAME", description = "The project's path.")
        @Nullable
        String project;

        @Option(
                names = "--group",
                paramLabel = "PATH",
                description = "Instead, every project of this user, or of this group and its subgroups.")
        @Nullable
        String group;

        @Override
        protected void run() {
            save(Preset.gitlab(project, group, branch, environment));
        }
    }
}
