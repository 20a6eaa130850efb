package dev.countersign.cli.node;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.JsonFields;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.ColumnLayout;
import dev.countersign.core.join.JoinCommandLine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "create",
        description = "Create a single-use ticket, and print the command to run on the node.",
        footer = {
            "  countersign ticket create --node billing --keyring orders",
            "  countersign ticket create --node api --verifies orders --quiet > ticket"
        })
final class CreateTicket extends AdminAction {
    @Option(names = "--node", required = true, paramLabel = "ID", description = "The id that the node will have.")
    String node = "";

    @Option(
            names = "--keyring",
            paramLabel = "NAME",
            split = ",",
            description = "The keyrings that it is given. It signs with the first.")
    List<String> keyrings = new ArrayList<>();

    @Option(
            names = "--verifies",
            paramLabel = "POLICY",
            split = ",",
            description = "The policies that it verifies itself.")
    List<String> verifies = new ArrayList<>();

    @Option(
            names = "--holds",
            paramLabel = "NAME",
            split = ",",
            description = "Keyrings that it is given, and does not sign with.")
    @Nullable
    List<String> holds;

    @Option(
            names = "--exact",
            description = "If the node exists, take away the keyrings and policies that are not named here.")
    boolean exact;

    @Option(names = "--role", paramLabel = "NAME", description = "What protected services see as its role.")
    @Nullable
    String role;

    @Option(names = "--lifetime", paramLabel = "TIME", description = "How long it is valid. 10m by default.")
    @Nullable
    Duration lifetime;

    @Option(
            names = "--ephemeral",
            paramLabel = "TIME",
            description = "Delete the node once it has sent no heartbeat for this long.")
    @Nullable
    Duration ephemeral;

    @Option(
            names = {"-q", "--quiet"},
            description = "Print the ticket alone.")
    boolean quiet;

    @Override
    protected void run() {
        JsonNode made = admin().post(
                        Route.of("tickets"),
                        new JsonFields()
                                .with("node", node)
                                .with("keyrings", keyrings)
                                .with("verifies", verifies)
                                .with("holds", holds)
                                .with("exact", exact ? true : null)
                                .with("role", role)
                                .with("ephemeral", ephemeral)
                                .with("lifetime", lifetime));
        String ticket = made.path("ticket").asText();
        if (quiet || shell().wantsJson()) {
            done(made, ticket);
            return;
        }
        String server = shell().server().url().toString().replaceFirst("/$", "");
        shell().note("Run this on the node before " + ColumnLayout.text(made.path("expires"))
                + ". It can be used once.");
        done(made, JoinCommandLine.of(server, ticket, node));
    }
}
