package dev.countersign.cli.access;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.JsonFields;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.ColumnLayout;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands under {@code token}. */
@Command(
        name = "token",
        description = "Give programs their own access to the admin API.",
        subcommands = {TokenCommands.Creation.class, TokenCommands.Listing.class, TokenCommands.Deletion.class},
        footer = "  countersign token create prometheus --role viewer")
public final class TokenCommands {
    @Command(
            name = "create",
            description = "Print a new token. It is not stored, and cannot be shown again.",
            footer = "  countersign token create prometheus --role viewer --expires-in 365d > token")
    static final class Creation extends AdminAction {
        @Parameters(paramLabel = "NAME", description = "The token's name, which the audit log shows.")
        String name = "";

        @Option(names = "--role", required = true, paramLabel = "ROLE", description = "viewer, operator or admin.")
        String role = "";

        @Option(
                names = "--scope",
                split = ",",
                paramLabel = "PATTERN",
                description = "The role holds only for these names, such as 'shop-*'. By default, for the whole site.")
        @Nullable
        List<String> scope;

        @Option(names = "--expires-in", paramLabel = "TIME", description = "By default 90d, and 730d at most.")
        @Nullable
        Duration expiresIn;

        @Override
        protected void run() {
            JsonNode issued = admin().post(
                            Route.of("tokens"),
                            new JsonFields()
                                    .with("name", name)
                                    .with("role", role)
                                    .with("scope", scope)
                                    .with("expiresIn", expiresIn));
            done(issued, issued.path("token").asText());
            shell().note("Keep it now: it cannot be shown again. It expires at "
                    + ColumnLayout.text(issued.path("expires")) + ".");
        }
    }

    @Command(name = "list", description = "List the tokens.", footer = "  countersign token list")
    static final class Listing extends AdminAction {
        @Override
        protected void run() {
            list(
                    Route.of("tokens"),
                    new ColumnLayout()
                            .column("NAME", "name")
                            .column("ROLE", "role")
                            .column("SCOPE", "scope")
                            .column("CREATED BY", "createdBy")
                            .column("EXPIRES", "expires")
                            .column("EXPIRED", "expired"));
        }
    }

    @Command(name = "delete", description = "End a token at once.", footer = "  countersign token delete prometheus")
    static final class Deletion extends AdminAction {
        @Parameters(paramLabel = "NAME", description = "As 'token list' shows it.")
        String name = "";

        @Override
        protected void run() {
            delete(Route.of("tokens", name), "Token " + name + " is deleted.");
        }
    }
}
