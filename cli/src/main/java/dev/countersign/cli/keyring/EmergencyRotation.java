package dev.countersign.cli.keyring;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.core.ProblemException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "emergency",
        description =
                "Retire a leaked secret at once. Without --force it only names the holders that would fail, if there are any.",
        footer = {"  countersign keyring emergency orders", "  countersign keyring emergency orders --force"})
final class EmergencyRotation extends KeyringAction {
    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "VERSION",
            description = "The one that leaked. By default every version is replaced.")
    @Nullable
    Integer number;

    @Mixin
    SecretOptions replacement = new SecretOptions();

    @Option(names = "--force", description = "Go ahead although holders will fail.")
    boolean force;

    @Override
    protected void run() {
        JsonNode failing =
                admin().get(route("emergency").with("version", number)).path("failing");
        failing.forEach(holder -> shell().note("  " + holder.path("holder").asText() + " "
                + holder.path("reason").asText()));
        if (!failing.isEmpty() && !force) {
            throw ProblemException.conflict("Nothing was changed. Add --force to go ahead and let these holders fail.");
        }
        step(
                route("emergency"),
                replacement.fields(shell()).with("version", number).with("force", force),
                number == null ? "Retired every former version." : "Retired version " + number + ".");
    }
}
