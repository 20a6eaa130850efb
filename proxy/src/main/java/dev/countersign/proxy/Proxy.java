package dev.countersign.proxy;

import dev.countersign.core.loop.Loops;
import dev.countersign.core.loop.Threads;
import dev.countersign.guard.BodyBudget;
import dev.countersign.proxy.body.Spool;
import dev.countersign.proxy.server.ConnectionLimit;
import dev.countersign.proxy.server.Listener;
import dev.countersign.proxy.server.RequestHandler;
import dev.countersign.proxy.server.Transport;
import dev.countersign.proxy.tls.ReloadingContext;
import dev.countersign.proxy.upstream.Upstream;
import io.netty.handler.ssl.SslContext;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A running proxy: its listeners, and the threads and spool that they share. */
public final class Proxy implements AutoCloseable {
    private static final int ADMIN_CONNECTIONS = 32;

    private final ProxySettings settings;
    private final ProxyNode node;
    private final Transport transport;
    private final Loops loops = new Loops(Threads.UNMANAGED);
    private final List<Listener> verifying = new ArrayList<>();
    private final List<Listener> signing = new ArrayList<>();
    private @Nullable Listener admin;
    private volatile boolean stopping;

    private Proxy(ProxySettings settings, ProxyNode node) {
        this.settings = settings;
        this.node = node;
        transport = new Transport(settings.limits().threads());
    }

    /** Opens every port, or throws a {@code ProblemException} that names the option at fault. Closing it closes the node. */
    public static Proxy start(ProxySettings settings, ProxyNode node) {
        Proxy proxy = new Proxy(settings, node);
        try {
            proxy.listen();
            return proxy;
        } catch (RuntimeException e) {
            proxy.close();
            throw e;
        }
    }

    private void listen() {
        ProxySettings.Limits limits = settings.limits();
        Spool spool = Spool.open(BodyBudget.heap(), limits.spoolFolder(), limits.spoolLimit());
        ConnectionLimit connections = new ConnectionLimit(limits.maxConnections());
        Supplier<SslContext> clientTls = watched(ReloadingContext.client(settings.caFile()));
        // Without an admin port nobody can read them, so their classes are not even loaded.
        Timings timings = settings.admin() == null ? null : new Timings();
        LongConsumer verified = timings == null ? Proxy::untimed : timings.ofVerification();
        ProxySettings.Verifying service = settings.verifying();
        if (service != null) {
            Supplier<SslContext> tls = settings.tlsCertificate() == null || settings.tlsKey() == null
                    ? null
                    : watched(ReloadingContext.server(settings.tlsCertificate(), settings.tlsKey()));
            Upstream upstream = new Upstream(
                    service.upstream(),
                    clientTls,
                    transport,
                    timings == null ? Proxy::untimed : timings.ofUpstream("verify"));
            RequestHandler handler = new VerifyingHandler(
                    service.policy(),
                    node.protection(),
                    verified,
                    upstream,
                    transport,
                    spool,
                    limits.responseTimeout());
            verifying.add(bind("verify", handler, service.listen(), tls, connections));
        }
        if (settings.forwardAuth() != null) {
            RequestHandler handler = new ForwardAuthHandler(node.protection(), verified, transport, spool);
            verifying.add(bind("forward-auth", handler, settings.forwardAuth(), null, connections));
        }
        for (ProxySettings.Signing port : settings.signing()) {
            Upstream destination = new Upstream(
                    port.destination(),
                    clientTls,
                    transport,
                    timings == null ? Proxy::untimed : timings.ofUpstream("sign"));
            LocalClients clients = new LocalClients(
                    port.destination(),
                    destination.authority(),
                    settings.signingHosts(),
                    settings.allowRemoteSigning());
            RequestHandler handler = new SigningHandler(node, destination, clients, spool, limits.responseTimeout());
            signing.add(bind("sign", handler, port.listen(), null, connections));
        }
        if (settings.admin() != null && timings != null) {
            RequestHandler handler = new AdminHandler(this::whyNotReady, node, listeners(), spool, timings);
            admin = bind("admin", handler, settings.admin(), null, new ConnectionLimit(ADMIN_CONNECTIONS));
        }
    }

    private static void untimed(long unusedNanos) {}

    private Listener bind(
            String name,
            RequestHandler handler,
            InetSocketAddress address,
            @Nullable Supplier<SslContext> tls,
            ConnectionLimit connections) {
        Listener listener = new Listener(name, handler, settings.limits().idleTimeout());
        listener.bind(address, tls, transport, connections);
        return listener;
    }

    private ReloadingContext watched(ReloadingContext context) {
        loops.every(Duration.ofSeconds(1), "Watching TLS files", context::reloadIfChanged);
        return context;
    }

    private List<Listener> listeners() {
        return Stream.concat(verifying.stream(), signing.stream()).toList();
    }

    /** The bound addresses of one kind of listener: {@code verify}, {@code forward-auth}, {@code sign} or {@code admin}. */
    public List<InetSocketAddress> addresses(String kind) {
        return Stream.concat(listeners().stream(), Stream.ofNullable(admin))
                .filter(listener -> listener.name().equals(kind))
                .map(Listener::address)
                .toList();
    }

    public Optional<String> whyNotReady() {
        return stopping ? Optional.of("The proxy is stopping.") : node.whyNotReady();
    }

    /**
     * Stops being ready, and finishes the requests under way. The signing ports stay open until the service's requests
     * have ended, since it may call others to answer them.
     *
     * @param delay how long to go on accepting, so that a load balancer can notice
     * @return whether every request ended within the timeout
     */
    public boolean drain(Duration delay, Duration timeout) {
        stopping = true;
        await(() -> false, System.nanoTime() + delay.toNanos());
        long deadline = System.nanoTime() + timeout.toNanos();
        boolean finished = true;
        for (List<Listener> listeners : List.of(verifying, signing)) {
            listeners.forEach(Listener::drain);
            finished &= await(() -> listeners.stream().allMatch(listener -> listener.openConnections() == 0), deadline);
        }
        return finished;
    }

    private static boolean await(BooleanSupplier condition, long deadline) {
        while (!condition.getAsBoolean() && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
        }
        return condition.getAsBoolean();
    }

    @Override
    public void close() {
        transport.close();
        loops.close();
        node.close();
    }
}
