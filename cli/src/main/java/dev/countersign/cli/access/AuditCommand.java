package dev.countersign.cli.access;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.ColumnLayout;
import dev.countersign.cli.shell.PollInterval;
import dev.countersign.cli.shell.Shell;
import dev.countersign.core.ProblemException;
import dev.countersign.core.json.FieldChange;
import dev.countersign.core.json.Json;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Prints the end of the audit log, or follows it. */
@Command(
        name = "audit",
        description = "Show who changed what, newest first.",
        footer = {"  countersign audit --subject policies/orders", "  countersign audit --follow --json"})
public final class AuditCommand extends AdminAction {
    private static final int CHANGES_SHOWN = 8;
    private static final int PAGE = 500;
    private static final Duration POLL = Duration.ofSeconds(1);

    @Option(
            names = "--limit",
            paramLabel = "N",
            description = "How many entries, or how many to begin with; by default 50.")
    int limit = 50;

    @Option(
            names = {"-f", "--follow"},
            description = "Print each new entry as one line, oldest first, until interrupted.")
    boolean follow;

    @Mixin
    AuditOptions filter = new AuditOptions();

    @Override
    protected void run() {
        if (follow) {
            follow(filter.addTo(Route.of("audit", "feed")));
            return;
        }
        List<JsonNode> entries = admin().list(filter.addTo(Route.of("audit")), limit);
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

    private void follow(Route feed) {
        JsonNode page = admin().get(feed.with("limit", limit));
        while (true) {
            page.path("items").forEach(entry -> shell().result(entry, line(entry)));
            if (shell().out().checkError() || (page.path("items").size() < PAGE && !PollInterval.lasted(POLL))) {
                return;
            }
            Optional<JsonNode> next = outlastingOutage(
                    feed.with("limit", PAGE).with("after", page.path("next").asText()));
            if (next.isEmpty()) {
                return;
            }
            page = next.get();
        }
    }

    /** Empty if the command was interrupted first. */
    private Optional<JsonNode> outlastingOutage(Route route) {
        boolean said = false;
        do {
            try {
                return Optional.of(admin().get(route));
            } catch (ProblemException e) {
                if (e.kind() != ProblemException.Kind.UNAVAILABLE) {
                    throw e;
                }
                if (!said) {
                    shell().complain(e.getMessage() + " Trying again from the same entry.");
                }
                said = true;
            }
        } while (PollInterval.lasted(POLL));
        return Optional.empty();
    }

    private static String line(JsonNode entry) {
        return Shell.defused(Stream.concat(
                        Stream.of("time", "actor", "source", "action", "subject", "detail")
                                .map(field -> entry.path(field).asText()),
                        Stream.of(changes(entry)))
                .filter(text -> !text.isEmpty())
                .collect(Collectors.joining("  ")));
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
