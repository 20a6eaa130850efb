package dev.countersign.cli.node;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.JsonFields;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.ColumnLayout;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The commands under {@code node}. */
@Command(
        name = "node",
        description = "List, change, approve, suspend and revoke nodes.",
        subcommands = {
            NodeCommands.Listing.class,
            NodeCommands.Showing.class,
            SetNode.class,
            NodeCommands.Approving.class,
            NodeCommands.Suspending.class,
            NodeCommands.Resuming.class,
            NodeCommands.Revoking.class,
            NodeCommands.Deletion.class,
        },
        footer = {"  countersign node list", "  countersign node set billing --keyring orders --allow"})
public final class NodeCommands {
    @Command(name = "list", description = "List the nodes.", footer = "  countersign node list")
    static final class Listing extends AdminAction {
        @Override
        protected void run() {
            list(
                    Route.of("nodes"),
                    new ColumnLayout()
                            .column("ID", "id")
                            .column(
                                    "STATUS",
                                    node -> node.path("status").asText()
                                            + (node.has("suspension") ? " (suspended)" : "")
                                            + (node.path("sharedSecretOnly").asBoolean()
                                                    ? " (shared secret only)"
                                                    : ""))
                            .column("ALLOWLISTED", "allowlisted")
                            .column("KEYRING", "keyring")
                            .column("KEY SINCE", "keySince")
                            .column(
                                    "HEALTH",
                                    node -> ColumnLayout.text(node.at("/heartbeat/health"))
                                            + (node.at("/heartbeat/duplicates").isEmpty() ? "" : " (runs twice)"))
                            .column("LAST HEARTBEAT", "heartbeat/lastSeen")
                            .column("VERSION", "heartbeat/version"));
        }
    }

    @Command(name = "show", description = "Show one node.", footer = "  countersign node show billing")
    static final class Showing extends NodeAction {
        @Override
        protected void run() {
            show(admin().get(Route.of("nodes", id)));
        }
    }

    @Command(
            name = "approve",
            description = "Admit a pending node.",
            footer = "  countersign node approve storage-3 --fingerprint FINGERPRINT")
    static final class Approving extends NodeAction {
        @Option(
                names = "--fingerprint",
                paramLabel = "TEXT",
                description =
                        "Only if its key has this fingerprint, which 'join' printed on the node. An unbound join needs it.")
        @Nullable
        String fingerprint;

        @Override
        protected void run() {
            done(
                    admin().post(Route.of("nodes", id, "approve"), new JsonFields().with("fingerprint", fingerprint)),
                    "Approved " + id + ".");
        }
    }

    @Command(
            name = "suspend",
            description = "Refuse a node until it is resumed. Nothing is rotated.",
            footer = "  countersign node suspend billing --reason 'odd traffic' --for 1h")
    static final class Suspending extends NodeAction {
        @Option(
                names = "--reason",
                required = true,
                paramLabel = "TEXT",
                description = "Why, for the audit log and the console.")
        String reason = "";

        @Option(names = "--for", paramLabel = "TIME", description = "Resume it after this time.")
        @Nullable
        Duration length;

        @Override
        protected void run() {
            JsonNode made = admin().post(
                            Route.of("nodes", id, "suspend"),
                            new JsonFields().with("reason", reason).with("for", length));
            done(
                    made,
                    "Suspended " + id + " until "
                            + (made.has("until") ? ColumnLayout.text(made.get("until")) : "it is resumed") + ".");
        }
    }

    @Command(name = "resume", description = "End a node's suspension.", footer = "  countersign node resume billing")
    static final class Resuming extends NodeAction {
        @Override
        protected void run() {
            done(
                    admin().post(Route.of("nodes", id, "resume"), new JsonFields()),
                    "Node " + id + " is not suspended now.");
        }
    }

    @Command(
            name = "revoke",
            description = "Revoke a node, and rotate every secret that it knows.",
            footer = "  countersign node revoke billing")
    static final class Revoking extends NodeAction {
        @Override
        protected void run() {
            done(
                    admin().post(Route.of("nodes", id, "revoke"), new JsonFields()),
                    "Revoked " + id + ". 'countersign keyring list' shows the rotations that this started.");
        }
    }

    @Command(
            name = "delete",
            description = "Delete a node, and rotate every secret that it knows. Revoke it first if it is not trusted.",
            footer = "  countersign node delete billing")
    static final class Deletion extends NodeAction {
        @Override
        protected void run() {
            delete(Route.of("nodes", id), "Deleted " + id + ".");
        }
    }
}
