package dev.countersign.cli.proxy;

import dev.countersign.cli.agent.JoinOptions;
import dev.countersign.cli.shell.Action;
import dev.countersign.cli.shell.Exit;
import dev.countersign.client.SignerChoice;
import dev.countersign.core.Durations;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.proxy.JoinedNode;
import dev.countersign.proxy.Proxy;
import dev.countersign.proxy.ProxySettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs the proxy until the process is told to stop. */
@Command(
        name = "proxy",
        description =
                "Run beside a service: verify the requests that it gets, sign those that it sends, or answer forward-auth. Each option is also a variable: --spool-dir is COUNTERSIGN_PROXY_SPOOL_DIR.",
        footer = {
            "  countersign proxy --dir orders --policy orders --listen 0.0.0.0:8443 \\",
            "      --upstream http://127.0.0.1:9000",
            "  countersign proxy --dir shop --sign 127.0.0.1:7001=http://orders.internal:8443",
            "  countersign proxy --dir orders --forward-auth 127.0.0.1:7002",
            "  countersign proxy --server URL --rule shop --token-file token --dir shop \\",
            "      --sign 127.0.0.1:7001=http://orders.internal:8443"
        },
        defaultValueProvider = OptionVariables.class)
public final class ProxyCommand extends Action {
    private static final String LEAK_DETECTION = "io.netty.leakDetection.level";
    private static final String LOG_FORMAT = "java.util.logging.SimpleFormatter.format";

    @Option(
            names = "--dir",
            required = true,
            paramLabel = "DIR",
            description = "The folder that 'join' made, or that --rule joins into.")
    Path dir = Path.of("");

    @Mixin
    JoinOptions joining = new JoinOptions();

    @Mixin
    ListenerOptions listeners = new ListenerOptions();

    @Option(
            names = "--scheme",
            paramLabel = "NAME",
            description =
                    "The scheme to sign with: rfc9421 (the default), hmac-headers, ed25519-headers, envelope or join-token.")
    SchemeName scheme = SchemeName.RFC9421;

    @Option(
            names = "--keyring",
            paramLabel = "NAME",
            description = "Sign with this keyring. By default the node's own keyring, or its key if it has none.")
    @Nullable
    String keyring;

    @Option(names = "--own-key", description = "Sign with the node's own key even if it has a keyring.")
    boolean ownKey;

    @Option(
            names = "--trusted-proxies",
            paramLabel = "RANGES",
            description = "Addresses whose X-Forwarded- headers are believed, separated by commas.")
    @Nullable
    String trustedProxies;

    @Option(names = "--interval", paramLabel = "TIME", description = "The time between heartbeats. 5s by default.")
    Duration interval = Duration.ofSeconds(5);

    @Option(
            names = "--rekey-every",
            paramLabel = "TIME",
            description = "Replace the node's own key at this age, such as 30d, without a failed request.")
    @Nullable
    Duration rekeyEvery;

    @Option(
            names = "--max-trust-age",
            paramLabel = "TIME",
            description = "How long to go on verifying while the server cannot be reached. 5m by default.")
    @Nullable
    String maxTrustAge;

    @Option(
            names = "--shutdown-delay",
            paramLabel = "TIME",
            description = "After SIGTERM, how long to go on accepting while not ready. 0s by default.")
    Duration shutdownDelay = Duration.ZERO;

    @Option(
            names = "--shutdown-timeout",
            paramLabel = "TIME",
            description = "How long the requests under way may then take. 25s by default.")
    Duration shutdownTimeout = Duration.ofSeconds(25);

    @Override
    protected void run() {
        System.setProperty(LOG_FORMAT, System.getProperty(LOG_FORMAT, "%1$tFT%1$tT%1$tz %4$s %5$s%6$s%n"));
        shell().followLogFormat();
        // Netty's search for leaked buffers records stack traces. The tests and the fuzzer run with it.
        System.setProperty(LEAK_DETECTION, System.getProperty(LEAK_DETECTION, "disabled"));
        ProxySettings settings = listeners.settings();
        SignerChoice choice = new SignerChoice(scheme, keyring, ownKey);
        joining.open(dir, shell());
        // The node comes first: its wait after a start passes while the listeners open.
        JoinedNode node = new JoinedNode(settings, dir, interval, choice, this::property);
        Proxy proxy = Proxy.start(settings, node);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(proxy), "countersign: stopping"));
        reportReadiness(proxy);
    }

    /** The settings that the proxy shares with the filter. */
    private @Nullable String property(String name) {
        return switch (name) {
            case "countersign.trusted.proxies" -> orVariable(trustedProxies, "TRUSTED_PROXIES");
            case "countersign.snapshot.max.age" -> orVariable(maxTrustAge, "SNAPSHOT_MAX_AGE");
            case "countersign.nonce.quota" -> orVariable(null, "NONCE_QUOTA");
            case "countersign.nonce.dir" -> orVariable(null, "NONCE_DIR");
            case "countersign.rekey.every" -> rekeyEvery == null ? null : Durations.format(rekeyEvery);
            default -> null;
        };
    }

    private @Nullable String orVariable(@Nullable String option, String variable) {
        return option != null ? option : shell().variable(variable).orElse(null);
    }

    /** Never returns: the shutdown hook ends the process. */
    private void reportReadiness(Proxy proxy) {
        String said = "";
        while (true) {
            Optional<String> obstacle = proxy.whyNotReady();
            String state = obstacle.map(why -> "The proxy is not ready. " + why).orElse("The proxy is ready.");
            if (!state.equals(said)) {
                shell().note(state);
                said = state;
            }
            LockSupport.parkNanos(
                    Duration.ofMillis(obstacle.isPresent() ? 100 : 1000).toNanos());
        }
    }

    private void stop(Proxy proxy) {
        if (!proxy.drain(shutdownDelay, shutdownTimeout)) {
            shell().note("Closing the connections that are still open after --shutdown-timeout.");
        }
        proxy.close();
        // Else the exit code would be that of the signal.
        Runtime.getRuntime().halt(Exit.DONE.code());
    }
}
