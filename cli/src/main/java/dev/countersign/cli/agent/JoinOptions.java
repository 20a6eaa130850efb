package dev.countersign.cli.agent;

import dev.countersign.cli.shell.Shell;
import dev.countersign.client.Joiner;
import dev.countersign.client.NodeClient;
import dev.countersign.client.NodeSettings;
import dev.countersign.client.RuleJoin;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options with which {@code join}, {@code agent} and {@code proxy} find a site and join it by a rule. */
public final class JoinOptions {
    @Option(
            names = "--server",
            paramLabel = "URL",
            description = "The server to join. By default COUNTERSIGN_URL, or the one on this machine.")
    @Nullable
    String server;

    @Option(
            names = "--rule",
            paramLabel = "NAME",
            description = "Join as a replica, by this join rule and the platform's OIDC token.")
    @Nullable
    String rule;

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description =
                    "With --rule: the token, read again for each renewal; - for standard input. GitHub Actions needs none.")
    @Nullable
    String tokenFile;

    @Option(
            names = "--audience",
            paramLabel = "TEXT",
            description = "With --rule in GitHub Actions: the token's audience. countersign by default.")
    @Nullable
    String audience;

    @Option(
            names = "--site-fingerprint",
            paramLabel = "TEXT",
            description =
                    "Refuse a site with another fingerprint. --rule needs it unless the server's address is https.")
    @Nullable
    String siteFingerprint;

    /** Opens the folder for a command that keeps running, after joining into it if a rule is given. */
    public NodeClient open(Path dir, Shell shell) {
        Optional<RuleJoin> join = ruleJoin();
        if (join.isEmpty() && (server != null || siteFingerprint != null)) {
            throw ProblemException.invalid(
                    "rule",
                    "--server and --site-fingerprint have no effect without --rule. The folder names its server.");
        }
        NodeClient node = join.map(how -> NodeSettings.joinOrResume(joiner(dir, shell), how))
                .orElseGet(() -> NodeClient.open(dir));
        node.replicaId()
                .ifPresent(id -> shell.note("Running as replica " + id + " of node " + Text.quote(node.id()) + "."));
        return node;
    }

    Joiner joiner(Path dir, Shell shell) {
        return new Joiner(server == null ? shell.server() : shell.server(server), dir);
    }

    Optional<RuleJoin> ruleJoin() {
        if (rule == null && (tokenFile != null || audience != null)) {
            throw ProblemException.invalid("rule", "--token-file and --audience need --rule, the name of a join rule.");
        }
        Path file = tokenFile == null ? null : Path.of(tokenFile.equals("-") ? "/dev/stdin" : tokenFile);
        return Optional.ofNullable(rule).map(name -> new RuleJoin(name, file, audience, siteFingerprint));
    }
}
