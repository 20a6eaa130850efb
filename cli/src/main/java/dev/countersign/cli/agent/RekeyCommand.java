package dev.countersign.cli.agent;

import dev.countersign.cli.shell.Action;
import dev.countersign.client.NodeClient;
import java.nio.file.Path;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Replaces a node's keys. */
@Command(
        name = "rekey",
        description =
                "Replace this node's keys at once, as after a leak. For routine replacement, give 'agent' or 'proxy' --rekey-every.",
        footer = "  countersign rekey --dir billing")
public final class RekeyCommand extends Action {
    @Option(names = "--dir", required = true, paramLabel = "DIR", description = "The node's folder.")
    Path dir = Path.of("");

    @Override
    protected void run() {
        String fingerprint = NodeClient.open(dir).rekey().fingerprint();
        shell().result(
                        Map.of("fingerprint", fingerprint),
                        "The node's new key has the fingerprint " + fingerprint + ".");
    }
}
