package dev.countersign.cli.joinrule;

import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.ColumnLayout;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The commands under {@code join-rule}. */
@Command(
        name = "join-rule",
        description = "Let pods and CI jobs join by their platform's OIDC token.",
        subcommands = {
            JoinRuleCommands.Listing.class,
            JoinRuleCommands.Showing.class,
            PresetCommands.Kubernetes.class,
            PresetCommands.GitHub.class,
            PresetCommands.GitLab.class,
            SetJoinRule.class,
            JoinRuleCommands.Refusals.class,
            JoinRuleCommands.Deletion.class
        },
        footer = {
            "  countersign join-rule github deploy --repository acme/shop --branch main",
            "  countersign join-rule refusals deploy"
        })
public final class JoinRuleCommands {
    @Command(name = "list", description = "List the join rules.", footer = "  countersign join-rule list")
    static final class Listing extends AdminAction {
        @Override
        protected void run() {
            list(
                    Route.of("join-rules"),
                    new ColumnLayout()
                            .column("NAME", "name")
                            .column("NODE", "node")
                            .column("LIFETIME", "lifetime")
                            .column("ISSUER", "issuer")
                            .column(
                                    "CLAIMS",
                                    rule -> rule.path("claims").properties().stream()
                                            .map(claim -> claim.getKey() + "=" + ColumnLayout.text(claim.getValue()))
                                            .collect(Collectors.joining("; "))));
        }
    }

    @Command(
            name = "show",
            description = "Show one join rule.",
            footer = "  countersign join-rule show deploy --json > deploy.json")
    static final class Showing extends JoinRuleAction {
        @Override
        protected void run() {
            show(admin().get(route()));
        }
    }

    @Command(
            name = "refusals",
            description = "Show why joins were refused in the last 7 days.",
            footer = "  countersign join-rule refusals deploy")
    static final class Refusals extends AdminAction {
        @Parameters(index = "0", arity = "0..1", paramLabel = "RULE", description = "Only those of this rule.")
        @Nullable
        String rule;

        @Override
        protected void run() {
            list(
                    Route.of("join-refusals").with("rule", rule),
                    new ColumnLayout()
                            .column("LAST SEEN", "lastSeen")
                            .column("RULE", "rule")
                            .column("COUNT", "count")
                            .column("SOURCE", "source")
                            .column("SUBJECT", "subject")
                            .column("CAUSE", "cause"));
        }
    }

    @Command(
            name = "delete",
            description = "Delete a join rule, which shuts out its replicas. Their nodes stay.",
            footer = "  countersign join-rule delete deploy")
    static final class Deletion extends JoinRuleAction {
        @Override
        protected void run() {
            delete(route(), "Deleted join rule " + name + ".");
        }
    }
}
