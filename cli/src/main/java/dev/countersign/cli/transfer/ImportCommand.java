package dev.countersign.cli.transfer;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.ColumnLayout;
import dev.countersign.core.json.Json;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Sends a CSV file of nodes as it is. The server reads it. */
@Command(
        name = "import",
        description = "Create and allowlist the nodes of a CSV file. If any row is bad, nothing is imported.",
        footer = {"  countersign import nodes.csv --preview", "  countersign import nodes.csv"})
public final class ImportCommand extends AdminAction {
    private static final int MAX_BYTES = 8 << 20;

    @Parameters(
            paramLabel = "FILE",
            description = "A CSV file with the columns id, public_key and keyring; - for standard input.")
    String file = "";

    @Option(names = "--preview", description = "Show what would change, and change nothing.")
    boolean preview;

    @Option(
            names = "--plan",
            paramLabel = "ID",
            description = "Refuse unless it does just what the preview with this plan showed.")
    @Nullable
    String plan;

    @Option(names = "--charset", paramLabel = "NAME", description = "For a file in a code page, such as windows-1251.")
    @Nullable
    String charset;

    @Override
    protected void run() {
        Route route = preview ? Route.of("import", "nodes", "preview") : Route.of("import", "nodes");
        byte[] answer = admin().send(
                        "POST",
                        route.with("charset", charset).with("plan", plan),
                        "text/csv",
                        shell().read(file, MAX_BYTES));
        JsonNode report = Json.LENIENT.read(answer, JsonNode.class);
        report.path("notes").forEach(note -> shell().note(note.asText()));
        String summary = (preview
                        ? "Nothing was imported: %s to create, %s to change, %s unchanged."
                        : "%s created, %s changed, %s unchanged.")
                .formatted(report.path("created"), report.path("changed"), report.path("unchanged"));
        if (preview) {
            shell().note("To import just this, use --plan "
                    + report.path("plan").asText() + " in place of --preview.");
        }
        ColumnLayout rows = new ColumnLayout()
                .column("LINE", "line")
                .column("ID", "id")
                .column("EFFECT", "effect")
                .column("CHANGES", "changes");
        shell().result(report, preview ? rows.of(report.path("rows")) + System.lineSeparator() + summary : summary);
    }
}
