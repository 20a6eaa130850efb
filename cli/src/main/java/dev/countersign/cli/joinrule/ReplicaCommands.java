package dev.countersign.cli.joinrule;

import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.JsonFields;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.ColumnLayout;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands under {@code replica}. */
@Command(
        name = "replica",
        description = "List and revoke the replicas that joined by a join rule.",
        subcommands = {ReplicaCommands.Listing.class, ReplicaCommands.Revoking.class},
        footer = "  countersign replica list billing")
public final class ReplicaCommands {
    @Command(
            name = "list",
            description = "List a node's live replicas at this site.",
            footer = "  countersign replica list billing")
    static final class Listing extends AdminAction {
        @Parameters(index = "0", paramLabel = "NODE", description = "The node's id.")
        String node = "";

        @Option(
                names = "--left",
                description = "Also those that have left, and whose workload token has not yet expired.")
        @Nullable
        Boolean left;

        @Override
        protected void run() {
            list(
                    Route.of("nodes", node, "replicas").with("left", left),
                    new ColumnLayout()
                            .column("ID", "id")
                            .column("STATE", replica -> replica.path("left").asBoolean() ? "left" : "live")
                            .column("RULE", "rule")
                            .column("WORKLOAD", "label")
                            .column("EXPIRES", "expires")
                            .column("SUBJECT", "subject"));
        }
    }

    @Command(
            name = "revoke",
            description = "Shut out a replica and its pod, run or job, and rotate the secrets that it knows.",
            footer = "  countersign replica revoke billing ID")
    static final class Revoking extends AdminAction {
        @Parameters(index = "0", paramLabel = "NODE", description = "The node's id.")
        String node = "";

        @Parameters(index = "1", paramLabel = "REPLICA", description = "The replica's id.")
        String replica = "";

        @Override
        protected void run() {
            done(
                    admin().post(Route.of("nodes", node, "replicas", replica, "revoke"), new JsonFields()),
                    "Revoked replica " + replica + " of " + node + ".");
        }
    }
}
