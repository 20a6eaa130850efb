package dev.countersign.cli.instance;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.ColumnLayout;
import picocli.CommandLine.Command;

/** Lists the running servers that share the site's database. */
@Command(
        name = "instances",
        description = "List the site's instances, and which of them holds the timer's lease.",
        footer = "  countersign instances")
public final class InstancesCommand extends AdminAction {
    @Override
    protected void run() {
        JsonNode instances = admin().get(Route.of("site")).path("instances");
        ColumnLayout table = new ColumnLayout()
                .column("ID", instance -> instance.path("id").asText().split("-", 2)[0])
                .column("HOST", "host")
                .column(
                        "HEALTH",
                        instance -> instance.hasNonNull("obstacle")
                                        && instance.path("health").asText().equals("healthy")
                                ? "not-ready"
                                : instance.path("health").asText())
                .column("LEASE", "holdsLease")
                .column("STORE", "replayStore")
                .column("STARTED", "started")
                .column("LAST SEEN", "lastSeen");
        shell().result(instances, table.of(instances));
    }
}
