package dev.countersign.cli.keyring;

import dev.countersign.cli.admin.JsonFields;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "confirm",
        description =
                "Confirm that a holder without an agent has and uses the staged version, or the primary if none is staged.",
        footer = "  countersign keyring confirm cluster policy/storage 2")
final class ConfirmHolder extends KeyringAction {
    @Parameters(index = "1", paramLabel = "HOLDER", description = "As 'keyring show' lists it.")
    String holder = "";

    @Parameters(
            index = "2",
            arity = "0..1",
            paramLabel = "VERSION",
            description = "The version that you checked. Refused if the rotation needs another.")
    @Nullable
    Integer version;

    @Override
    protected void run() {
        step(
                route("confirm"),
                new JsonFields().with("holder", holder).with("version", version),
                "Confirmed " + holder + ".");
    }
}
