package dev.countersign.cli.agent;

import dev.countersign.cli.shell.Action;
import dev.countersign.cli.shell.Shell;
import dev.countersign.client.ClusterJoin;
import dev.countersign.client.Joiner;
import dev.countersign.client.NodeClient;
import dev.countersign.client.NodeState;
import dev.countersign.client.RuleJoin;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.secret.SecretEncoding;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Joins this machine to a site. */
@Command(
        name = "join",
        description =
                "Make this node's keys, have the server pin them, and fetch its secrets. A join that fails can be repeated.",
        footer = {
            "  countersign join --server URL --ticket TICKET --dir billing",
            "  countersign join --server URL --ticket-file - --dir billing < ticket",
            "  countersign join --server URL --cluster-key-file cluster.key --dir node",
            "  countersign join --server URL --rule billing --token-file token --dir billing"
        })
public final class JoinCommand extends Action {
    @Mixin
    JoinOptions site = new JoinOptions();

    @Option(
            names = "--dir",
            required = true,
            paramLabel = "DIR",
            description = "The folder for the node's keys and secrets.")
    Path dir = Path.of("");

    @Option(names = "--ticket", paramLabel = "TICKET", description = "From 'countersign ticket create'.")
    @Nullable
    String ticket;

    @Option(
            names = "--ticket-file",
            paramLabel = "FILE",
            description = "The same from a file, or with - from standard input.")
    @Nullable
    String ticketFile;

    @Option(
            names = "--cluster-key-file",
            paramLabel = "FILE",
            description = "Join with the cluster key in this file, or with - on standard input.")
    @Nullable
    String clusterKeyFile;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "The cluster key's encoding: base64 (the default), text or hex.")
    SecretEncoding encoding = SecretEncoding.BASE64;

    @Option(
            names = "--node",
            paramLabel = "ID",
            description = "With a cluster key: the id. By default the base58 of the node's key.")
    @Nullable
    String id;

    @Option(
            names = "--key-file",
            paramLabel = "FILE",
            description = "With a cluster key: the node's private key. By default a new one.")
    @Nullable
    String keyFile;

    @Override
    protected void run() {
        if (Stream.of(ticket, ticketFile, clusterKeyFile, site.rule)
                        .filter(Objects::nonNull)
                        .count()
                != 1) {
            throw ProblemException.invalid(
                    "ticket", "Give one of --ticket, --ticket-file, --cluster-key-file and --rule.");
        }
        Joiner joiner = site.joiner(dir, shell());
        Optional<RuleJoin> byRule = site.ruleJoin();
        if (byRule.isPresent()) {
            joinAsReplica(joiner, byRule.get());
            return;
        }
        NodeClient node = clusterKeyFile == null ? byTicket(joiner) : joiner.byClusterKey(clusterJoin(clusterKeyFile));
        NodeState state = node.state();
        String fingerprint = node.signingKey().publicKey().fingerprint();
        Set<String> keyrings = state.keyrings().keySet();
        String outlook = keyrings.isEmpty()
                ? ""
                : " It holds " + String.join(", ", keyrings) + ". Run 'countersign agent --dir " + dir
                        + "' so that it follows rotations.";
        shell().result(
                        Map.of(
                                "node",
                                node.id(),
                                "standing",
                                state.standing(),
                                "fingerprint",
                                fingerprint,
                                "keyrings",
                                keyrings),
                        Shell.defused(state.standing().describe(node.id()) + " Its key has the fingerprint "
                                + fingerprint + "." + outlook));
    }

    private void joinAsReplica(Joiner joiner, RuleJoin join) {
        if (id != null || keyFile != null) {
            throw ProblemException.invalid(
                    "rule", "A rule names its node, and a replica makes its own key. Leave out --node and --key-file.");
        }
        NodeClient node = joiner.byRule(join);
        NodeState state = node.state();
        String replica = node.replicaId().orElseThrow();
        shell().result(
                        Map.of(
                                "node",
                                node.id(),
                                "replica",
                                replica,
                                "standing",
                                state.standing(),
                                "keyrings",
                                state.keyrings().keySet()),
                        Shell.defused("Joined as replica " + replica + " of node " + Text.quote(node.id())
                                + ". It lapses unless 'agent', 'proxy', 'sign' or 'request' renews it from " + dir
                                + "."));
    }

    private NodeClient byTicket(Joiner joiner) {
        if (id != null || keyFile != null || site.siteFingerprint != null) {
            throw ProblemException.invalid(
                    "ticket",
                    "A ticket names its node and its site. Leave out --node, --key-file and --site-fingerprint.");
        }
        return joiner.byTicket(
                ticket == null || ticket.equals("-")
                        ? shell().readText(Objects.requireNonNullElse(ticketFile, "-"))
                        : ticket);
    }

    private ClusterJoin clusterJoin(String file) {
        SigningKey key = keyFile == null ? null : SigningKey.parse(shell().readText(keyFile));
        return new ClusterJoin(encoding.decode(shell().readText(file)), id, key, site.siteFingerprint);
    }
}
