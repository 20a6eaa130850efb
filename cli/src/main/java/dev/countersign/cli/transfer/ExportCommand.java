package dev.countersign.cli.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cli.access.AuditOptions;
import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.Route;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.util.List;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Writes a collection to standard output as CSV. */
@Command(
        name = "export",
        description = "Print nodes, rejections or audit as CSV.",
        footer = {"  countersign export nodes > nodes.csv", "  countersign export audit --actor ldap:ada > ada.csv"})
public final class ExportCommand extends AdminAction {
    private static final List<String> COLLECTIONS = List.of("nodes", "rejections", "audit");

    /** How the server ends an export that it could not finish. */
    private static final Pattern CUT_OFF = Pattern.compile("\r\nINCOMPLETE: [^,\n]*\r\n\\z");

    @Parameters(paramLabel = "WHAT", description = "nodes, rejections or audit.")
    String what = "";

    @Mixin
    AuditOptions filter = new AuditOptions();

    @Override
    protected void run() {
        if (!COLLECTIONS.contains(what)) {
            throw ProblemException.invalid(
                    "what",
                    Text.quote(what) + " cannot be exported. Choose one of: " + String.join(", ", COLLECTIONS) + ".");
        }
        Route all = Route.of("export", what);
        if (!what.equals("audit") && !filter.addTo(all).equals(all)) {
            throw ProblemException.invalid(
                    "what", "Those options filter the audit log only. Leave them out to export " + what + ".");
        }
        byte[] csv = admin().send("GET", filter.addTo(all), "text/csv", new byte[0]);
        int tail = Math.min(csv.length, 200);
        if (CUT_OFF.matcher(new String(csv, csv.length - tail, tail, UTF_8)).find()) {
            throw ProblemException.unavailable("The server failed during the export. Run it again.");
        }
        shell().out().writeBytes(csv);
        if (shell().out().checkError()) {
            throw ProblemException.invalid(
                    "output", "The export could not be written in full. Check the space on the disk.");
        }
    }
}
