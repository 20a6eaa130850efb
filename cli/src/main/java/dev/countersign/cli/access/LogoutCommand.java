package dev.countersign.cli.access;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.JsonFields;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.ColumnLayout;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Ends someone's console logins. */
@Command(
        name = "logout",
        description = "End a user's console logins, on every instance. Without a user, list who is logged in.",
        footer = "  countersign logout ldap:ada")
public final class LogoutCommand extends AdminAction {
    @Parameters(arity = "0..1", paramLabel = "USER", description = "Exactly as the list names them.")
    @Nullable
    String user;

    @Option(
            names = "--force",
            description = "Also if the name has never logged in at this site, as for another site's login.")
    boolean force;

    @Override
    protected void run() {
        if (user == null) {
            JsonNode live = admin().get(Route.of("logins")).path("items");
            ColumnLayout table = new ColumnLayout()
                    .column("USER", "user")
                    .column("STARTED", "started")
                    .column("SOURCE", "source");
            shell().note("Nothing was ended. Name a user to end their logins.");
            shell().result(live, live.isEmpty() ? "Nobody is logged in at this site." : table.of(live));
            return;
        }
        done(
                admin().post(
                                Route.of("logins", "end"),
                                new JsonFields().with("user", user).with("force", force ? true : null)),
                "Any login under the name " + user + " has ended.");
    }
}
