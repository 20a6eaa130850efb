package dev.countersign.cli.sign;

import dev.countersign.cli.shell.Shell;
import dev.countersign.client.NodeClient;
import dev.countersign.client.SignerChoice;
import dev.countersign.core.ProblemException;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.scheme.SignerKeys;
import dev.countersign.core.secret.SecretEncoding;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose what to sign with: a node's folder, or keys from files. */
final class KeyOptions {
    @Option(
            names = "--scheme",
            paramLabel = "NAME",
            description = "rfc9421 (the default), hmac-headers, ed25519-headers, envelope or join-token.")
    SchemeName scheme = SchemeName.RFC9421;

    @Option(names = "--dir", paramLabel = "DIR", description = "Sign as the node that joined into this folder.")
    @Nullable
    Path dir;

    @Option(
            names = "--keyring",
            paramLabel = "NAME",
            description =
                    "With --dir: sign with this keyring. By default the node's own keyring, or its key if it has none.")
    @Nullable
    String keyring;

    @Option(
            names = "--own-key",
            description =
                    "With --dir: sign with the node's own key even if it has a keyring, for a policy with requireOwnKey.")
    boolean ownKey;

    @Option(names = "--node", paramLabel = "ID", description = "Without --dir: the node's id.")
    @Nullable
    String node;

    @Option(
            names = "--key-file",
            paramLabel = "FILE",
            description = "Without --dir: its Ed25519 private key; - for standard input.")
    @Nullable
    String keyFile;

    @Option(
            names = "--secret-file",
            paramLabel = "FILE",
            description = "Without --dir: its shared secret; - for standard input.")
    @Nullable
    String secretFile;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "That secret's encoding: text (the default), base64 or hex.")
    SecretEncoding encoding = SecretEncoding.TEXT;

    Optional<NodeClient> joined() {
        return Optional.ofNullable(dir).map(NodeClient::open);
    }

    RequestSigner signer(Shell shell) {
        boolean fromFiles = keyFile != null || secretFile != null;
        if (dir == null ? !fromFiles || keyring != null || ownKey : fromFiles || node != null) {
            throw ProblemException.invalid(
                    "dir",
                    "Say what to sign with: either --dir and perhaps --keyring or --own-key, or --node with --key-file or --secret-file.");
        }
        joined().ifPresent(NodeClient::renewIfDue);
        joined().ifPresent(client -> refreshUnlessAdmitted(client, shell));
        return joined().map(client ->
                        new SignerChoice(scheme, keyring, ownKey).signer(client).current())
                .orElseGet(() -> RequestSigner.of(
                        scheme,
                        new SignerKeys(
                                node,
                                keyFile == null ? null : SigningKey.parse(shell.readText(keyFile)),
                                secretFile == null ? null : encoding.decode(shell.readText(secretFile)))));
    }

    /** Without an agent, nothing else would tell the folder of an approval. An admitted node signs without the server. */
    private static void refreshUnlessAdmitted(NodeClient node, Shell shell) {
        if (node.state().standing() != Standing.ADMITTED) {
            try {
                node.refresh();
            } catch (ProblemException e) {
                shell.complain("Could not ask the server whether the node is admitted by now. " + e.getMessage());
            }
        }
    }
}
