package dev.countersign.cli.keyring;

import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.TextTable;
import picocli.CommandLine.Command;

/** The commands under {@code keyring}. */
@Command(
        name = "keyring",
        description = "Create shared secrets, and rotate them.",
        subcommands = {
            KeyringCommands.Listing.class,
            ShowKeyring.class,
            CreateKeyring.class,
            ConfigureKeyring.class,
            KeyringCommands.Deletion.class,
            RotateKeyring.class,
            StageVersion.class,
            PromoteVersion.class,
            RetireVersion.class,
            RollBackKeyring.class,
            LeaveOutHolder.class,
            ConfirmHolder.class,
            HandOverSecret.class,
            EmergencyRotation.class,
        },
        footer = {"  countersign keyring create orders --every 30d", "  countersign keyring rotate orders --wait"})
public final class KeyringCommands {
    @Command(name = "list", description = "List the keyrings.", footer = "  countersign keyring list")
    static final class Listing extends AdminAction {
        @Override
        protected void run() {
            list(
                    Route.of("keyrings"),
                    new TextTable()
                            .column("NAME", "name")
                            .column("PRIMARY", "primaryVersion")
                            .column("ENCODING", "encoding")
                            .column("WEAK", "weak")
                            .column("EVERY", "every")
                            .column("ROTATION", "rotation/summary"));
        }
    }

    @Command(
            name = "delete",
            description = "Destroy a keyring that nothing uses.",
            footer = "  countersign keyring delete orders")
    static final class Deletion extends KeyringAction {
        @Override
        protected void run() {
            delete(route(), "Deleted keyring " + name + ".");
        }
    }
}
