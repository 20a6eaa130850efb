package dev.countersign.cli.access;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.ColumnLayout;
import dev.countersign.core.json.FieldChange;
import dev.countersign.core.json.Json;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Prints the end of the audit log. */
@Command(name = "audit", description = "Show who did what, newest first.", footer = "  countersign audit --limit 10")
public final class AuditCommand extends AdminAction {
    private static final int CHANGES_SHOWN = 8;

    @Option(names = "--limit", paramLabel = "N", description = "How many entries; by default 50.")
    int limit = 50;

    @Override
    protected void run() {
        List<JsonNode> entries = admin().list(Route.of("audit"), limit);
        ColumnLayout table = new ColumnLayout()
                .column("TIME", "time")
                .column("ACTOR", "actor")
                .column("SOURCE", "source")
                .column("ACTION", "action")
                .column("SUBJECT", "subject")
                .column("DETAIL", "detail")
                .column("CHANGES", AuditCommand::changes);
        shell().result(entries, table.of(entries));
    }

    /** The first few changes of an entry. {@code --json} has them all. */
    private static String changes(JsonNode entry) {
        JsonNode all = entry.path("changes");
        String shown = all.valueStream()
                .limit(CHANGES_SHOWN)
                .map(change ->
                        Json.LENIENT.read(change.toString(), FieldChange.class).describe())
                .collect(Collectors.joining("; "));
        return all.size() > CHANGES_SHOWN || entry.path("moreChanges").asBoolean() ? shown + "; and more" : shown;
    }
}
