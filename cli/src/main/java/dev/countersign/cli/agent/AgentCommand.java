package dev.countersign.cli.agent;

import dev.countersign.cli.shell.Action;
import dev.countersign.cli.shell.Exit;
import dev.countersign.client.Heartbeats;
import dev.countersign.client.NodeClient;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.heartbeat.Standing;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Keeps a node's secrets current. */
@Command(
        name = "agent",
        description =
                "Send heartbeats and keep this node's secrets current. A version is confirmed only once its files are written and the reload command has succeeded.",
        footer = {
            "  countersign agent --dir billing --write orders=/run/billing/secret",
            "  countersign agent --dir api --write-all orders=/run/api/secrets \\",
            "      --reload 'systemctl reload api'"
        })
public final class AgentCommand extends Action {
    @Option(
            names = "--dir",
            required = true,
            paramLabel = "DIR",
            description = "The folder that 'join' made, or that --rule joins into.")
    Path dir = Path.of("");

    @Mixin
    JoinOptions joining = new JoinOptions();

    @Option(
            names = "--write",
            paramLabel = "KEYRING=FILE",
            description = "Keep the primary secret in this file, for a service that signs.")
    List<String> primaries = new ArrayList<>();

    @Option(
            names = "--write-all",
            paramLabel = "KEYRING=FILE",
            description =
                    "Keep every accepted secret in this file, one on each line and the primary first, for a service that verifies.")
    List<String> accepted = new ArrayList<>();

    @Option(names = "--group", paramLabel = "GROUP", description = "Give the files to this group, by name or number.")
    @Nullable
    String group;

    @Option(
            names = "--mode",
            paramLabel = "MODE",
            description = "The files' mode, in octal. 0640 with --group. Otherwise a new file gets 0600.")
    @Nullable
    String mode;

    @Option(
            names = "--reload",
            paramLabel = "COMMAND",
            description = "Run this in a shell at the start, and whenever the secrets have changed.")
    @Nullable
    String reload;

    @Option(names = "--reload-timeout", paramLabel = "TIME", description = "How long that may take. 30s by default.")
    Duration reloadTimeout = Duration.ofSeconds(30);

    @Option(names = "--interval", paramLabel = "TIME", description = "The time between heartbeats. 5s by default.")
    Duration interval = Duration.ofSeconds(5);

    @Option(
            names = "--rekey-every",
            paramLabel = "TIME",
            description = "Replace the node's own key at this age, such as 30d, without a failed request.")
    @Nullable
    Duration rekeyEvery;

    @Option(names = "--once", description = "Fetch and confirm the secrets once, then exit.")
    boolean once;

    @Override
    protected void run() {
        shell().followLogFormat();
        List<SecretFile> files = SecretFile.parse(accepted, primaries);
        FileAccess access = FileAccess.parse(group, mode);
        HeartbeatReport.checkInterval(interval);
        NodeClient node = joining.open(dir, shell());
        SecretDelivery delivery = new SecretDelivery(
                node.id(), files, access, reload == null ? null : new ReloadCommand(reload, reloadTimeout), shell());
        try (Heartbeats heartbeats = node.heartbeats(interval, delivery)) {
            if (rekeyEvery != null) {
                heartbeats.rekeyEvery(rekeyEvery);
            }
            if (!once) {
                if (node.replicaId().isPresent()) {
                    Runtime.getRuntime().addShutdownHook(new Thread(heartbeats::close, "countersign: leaving"));
                }
                heartbeats.run();
            } else if (heartbeats.beat().standing() != Standing.ADMITTED) {
                endWith(Exit.DENIED);
            }
        }
    }
}
