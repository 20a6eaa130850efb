package dev.countersign.cli.config;

import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.Exit;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The commands under {@code config}. */
@Command(
        name = "config",
        description = "Keep keyrings, nodes, policies, join rules and the allowlist in files.",
        subcommands = {ConfigCommands.Exporting.class, ConfigCommands.Planning.class, ConfigCommands.Applying.class},
        footer = {
            "  countersign config export > site.yaml",
            "  countersign config plan site.yaml",
            "  countersign config apply site.yaml"
        })
public final class ConfigCommands {

    @Command(
            name = "export",
            description = "Print the site's configuration as YAML, without secrets.",
            footer = "  countersign config export > site.yaml")
    static final class Exporting extends AdminAction {
        @Override
        protected void run() {
            Route route = Route.of("config").with("format", shell().wantsJson() ? "json" : null);
            byte[] file = admin().send("GET", route, "application/json", new byte[0]);
            shell().print(new String(file, StandardCharsets.UTF_8).stripTrailing());
        }
    }

    @Command(
            name = "plan",
            description =
                    "Show what applying the files would change. Exits with 0 for no change, 1 for changes, and 2 for a mistake.",
            footer = {"  countersign config plan site.yaml", "  countersign config plan config/ --prune --json"})
    static final class Planning extends ConfigAction {
        @Option(
                names = "--since",
                paramLabel = "TIME",
                description = "Check only the calls of this period, such as 7d.")
        @Nullable
        String since;

        @Override
        protected void run() {
            send(Route.of("config", "plan").with("since", since), null)
                    .filter(plan -> !plan.path("steps").isEmpty())
                    .ifPresent(plan -> endWith(Exit.FAILED));
        }
    }

    @Command(
            name = "apply",
            description = "Make the site as the files say, in one transaction.",
            footer = {"  countersign config apply site.yaml", "  countersign config apply config/ --prune --plan ID"})
    static final class Applying extends ConfigAction {
        @Option(
                names = "--plan",
                paramLabel = "ID",
                description = "Refuse unless the changes are still those of this plan.")
        @Nullable
        String plan;

        @Override
        protected void run() {
            send(Route.of("config", "apply"), plan);
        }
    }
}
