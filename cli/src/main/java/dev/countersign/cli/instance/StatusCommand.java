package dev.countersign.cli.instance;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.ColumnLayout;
import dev.countersign.cli.shell.Exit;
import dev.countersign.cli.shell.Shell;
import picocli.CommandLine.Command;

/** Shows the site's health. */
@Command(
        name = "status",
        description = "Show what needs attention at the site. Exits with 1 if anything does, or is not known.",
        footer = {"  countersign status", "  countersign status --json"})
public final class StatusCommand extends AdminAction {
    @Override
    protected void run() {
        JsonNode health = admin().get(Route.of("status"));
        String text = Shell.defused(health.path("summary").asText()) + ".";
        if (!health.path("ok").asBoolean()) {
            ColumnLayout table = new ColumnLayout()
                    .column("SEVERITY", "severity")
                    .column("CHECK", "check")
                    .column("DETAIL", "text");
            text += System.lineSeparator() + table.of(health.path("issues"));
            endWith(Exit.FAILED);
        }
        shell().result(health, text);
    }
}
