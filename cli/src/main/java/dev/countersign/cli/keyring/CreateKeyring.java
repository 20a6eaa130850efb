package dev.countersign.cli.keyring;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.core.secret.SecretEncoding;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "create",
        description = "Create a keyring. Repeating it never replaces a secret.",
        footer = {
            "  countersign keyring create orders --every 30d",
            "  countersign keyring create cluster --encoding base64 --secret-file key.txt"
        })
final class CreateKeyring extends KeyringAction {
    @Mixin
    SecretOptions secret = new SecretOptions();

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "How its secrets are written: text (the default), base64 or hex.")
    @Nullable
    SecretEncoding encoding;

    @Mixin
    ScheduleOptions schedule = new ScheduleOptions();

    @Override
    protected void run() {
        JsonNode keyring =
                admin().put(route(), schedule.addTo(secret.fields(shell()).with("encoding", encoding)));
        done(keyring, "Keyring " + name + " signs with version " + keyring.path("primaryVersion") + ".");
    }
}
