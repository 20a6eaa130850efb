package dev.countersign.cli.keyring;

import dev.countersign.cli.admin.JsonFields;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "roll-back",
        description = "Withdraw the staged version, or else make the former primary sign again.",
        footer = "  countersign keyring roll-back orders")
final class RollBackKeyring extends KeyringAction {
    @Option(names = "--force", description = "Go back even to a secret that a revoked node or a removed site has.")
    boolean force;

    @Override
    protected void run() {
        step(route("roll-back"), new JsonFields().with("force", force), "Rolled back.");
    }
}
