package dev.countersign.cli.agent;

import dev.countersign.cli.shell.Shell;
import dev.countersign.client.HeartbeatListener;
import dev.countersign.client.NodeState;
import dev.countersign.core.ProblemException;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Writes a node's secret files and runs its reload command. Heartbeats confirm the secrets only afterwards. */
final class SecretDelivery implements HeartbeatListener {
    private final String node;
    private final List<SecretFile> files;
    private final FileAccess access;
    private final @Nullable ReloadCommand reload;
    private final Shell shell;

    SecretDelivery(
            String node, List<SecretFile> files, FileAccess access, @Nullable ReloadCommand reload, Shell shell) {
        this.node = node;
        this.files = files;
        this.access = access;
        this.reload = reload;
        this.shell = shell;
    }

    @Override
    public void use(NodeState state) throws IOException, InterruptedException {
        if (state.standing() != Standing.ADMITTED) {
            shell.complain(state.standing().describe(node));
            return;
        }
        Map<String, Keyring> held = state.keyrings();
        Set<String> missing = new TreeSet<>();
        for (SecretFile file : files) {
            Keyring keyring = held.get(file.keyring());
            if (keyring == null) {
                missing.add(file.keyring());
            } else {
                file.write(keyring, access);
            }
        }
        if (!missing.isEmpty()) {
            throw new IOException("this node does not hold keyring " + String.join(" or ", missing)
                    + ". Correct the name, or ask an administrator to give it to the node.");
        }
        if (reload != null) {
            reload.run();
        }
        held.values().forEach(this::announce);
    }

    @Override
    public void failed(ProblemException problem) {
        shell.complain(problem.getMessage());
    }

    @Override
    public void recovered() {
        shell.note("Heartbeats work again.");
    }

    @Override
    public void notice(String text) {
        shell.note(text);
    }

    private void announce(Keyring keyring) {
        List<Integer> accepts =
                keyring.accepted().stream().map(SecretVersion::number).toList();
        int signs = keyring.primary().number();
        shell.result(
                Map.of("keyring", keyring.name(), "accepts", accepts, "signs", signs),
                "Keyring " + keyring.name() + ": accepting " + accepts + ", signing with " + signs + ".");
    }
}
