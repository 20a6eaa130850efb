package dev.countersign.cli.site;

import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.JsonFields;
import dev.countersign.cli.admin.Route;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The commands under {@code sites}. */
@Command(
        name = "sites",
        description = "Make sites share their trust data, and show their state.",
        subcommands = {
            BootstrapSites.class,
            CheckSites.class,
            ShowSites.class,
            AddSite.class,
            SiteCommands.Removal.class,
            SiteCommands.Restoring.class,
            WrappingKeyCommands.class,
        },
        footer = {
            "  countersign sites bootstrap https://east https://west \\",
            "    --token-file east.token --token-file west.token",
            "  countersign sites status"
        })
public final class SiteCommands {
    @Command(
            name = "remove",
            description =
                    "Remove a site at all sites. If it has had secrets, the wrapping key is replaced and every keyring starts a rotation.",
            footer = "  countersign sites remove west")
    static final class Removal extends AdminAction {
        @Parameters(paramLabel = "ID", description = "The site.")
        String id = "";

        @Override
        protected void run() {
            delete(
                    Route.of("peers", id),
                    "Removed site " + id + ". Follow the rotations with 'countersign keyring list'.");
        }
    }

    @Command(
            name = "restore",
            description = "Lift a site's revocation, so that it takes part again with the keys that are pinned.",
            footer = "  countersign sites restore west")
    static final class Restoring extends AdminAction {
        @Parameters(paramLabel = "ID", description = "The site.")
        String id = "";

        @Override
        protected void run() {
            done(
                    admin().post(Route.of("peers", id, "restore"), new JsonFields()),
                    "Site " + id + " is not revoked now.");
        }
    }
}
