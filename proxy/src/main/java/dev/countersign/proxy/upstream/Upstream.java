package dev.countersign.proxy.upstream;

import dev.countersign.core.Text;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.proxy.server.Exchange;
import dev.countersign.proxy.server.LogLimit;
import dev.countersign.proxy.server.Transport;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslContext;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.EventExecutor;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One service that requests are sent to, with a pool of idle connections for each event loop. */
@SuppressWarnings("FutureReturnValueIgnored") // Netty reports failures to the pipeline.
public final class Upstream {
    private static final Logger LOG = Logger.getLogger(Upstream.class.getName());
    private static final int CONNECT_TIMEOUT_MILLIS = 10_000;
    private static final int MAX_IDLE = 256;

    /** Under the 5 s after which Node and uvicorn close an idle connection, so that a POST rarely meets a closed one. */
    private static final long IDLE_NANOS = Duration.ofSeconds(4).toNanos();

    private final URI url;
    private final String host;
    private final int port;
    private final String authority;
    private final @Nullable Supplier<SslContext> tls;
    private final Transport transport;
    private final LongConsumer timer;
    private final Map<EventExecutor, Deque<UpstreamConnection>> idle = new HashMap<>();
    private final LogLimit warnings = new LogLimit();

    /**
     * @param tls used if the address is https
     * @param timer is told how many nanoseconds each response took to begin
     */
    public Upstream(URI url, Supplier<SslContext> tls, Transport transport, LongConsumer timer) {
        boolean secure = url.getScheme().equalsIgnoreCase("https");
        // URI has no host or port for a name with an underscore.
        Matcher parts = Pattern.compile("\\[?(.*?)]?(?::(\\d+))?").matcher(url.getRawAuthority());
        if (!parts.matches()) {
            throw new IllegalArgumentException("No authority");
        }
        this.url = url;
        this.host = parts.group(1);
        this.port = parts.group(2) != null ? Integer.parseInt(parts.group(2)) : secure ? 443 : 80;
        this.authority = SignedRequest.normalAuthority(secure ? "https" : "http", url.getRawAuthority());
        this.tls = secure ? tls : null;
        this.transport = transport;
        this.timer = timer;
        for (EventExecutor loop : transport.loops()) {
            Deque<UpstreamConnection> pool = new ArrayDeque<>();
            idle.put(loop, pool);
            loop.scheduleWithFixedDelay(() -> closeOld(pool), 500, 500, TimeUnit.MILLISECONDS);
        }
    }

    public URI url() {
        return url;
    }

    /** The value of the {@code Host} header. */
    public String authority() {
        return authority;
    }

    /**
     * Sends a request, and relays the response to the exchange.
     *
     * @param attempts asked at each attempt, so that a repeated request is signed again
     * @param timeout how long the service may take to begin its response
     */
    public void forward(Exchange exchange, String target, Supplier<OutgoingRequest> attempts, Duration timeout) {
        exchange.timeResponse(timer);
        new Relay(this, exchange, target, attempts, timeout).start();
    }

    @Nullable
    UpstreamConnection takeIdle(EventLoop loop) {
        Deque<UpstreamConnection> pool = pool(loop);
        UpstreamConnection connection = pool.pollFirst();
        while (connection != null && !connection.channel().isActive()) {
            connection = pool.pollFirst();
        }
        return connection;
    }

    void release(UpstreamConnection connection) {
        Deque<UpstreamConnection> pool = pool(connection.channel().eventLoop());
        connection.becomeIdle();
        pool.addFirst(connection);
        if (pool.size() > MAX_IDLE) {
            pool.removeLast().channel().close();
        }
    }

    /** Tries each of the host's addresses in turn. */
    void connect(Exchange exchange, Consumer<UpstreamConnection> connected, Consumer<Throwable> failed) {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
        if (literal != null) {
            connect(exchange, List.of(literal), connected, failed);
            return;
        }
        transport.offload(exchange, this::resolve, addresses -> {
            if (addresses.isEmpty()) {
                failed.accept(new UnknownHostException("its name is not known"));
            } else {
                connect(exchange, addresses, connected, failed);
            }
        });
    }

    private List<InetAddress> resolve() {
        try {
            return List.of(InetAddress.getAllByName(host));
        } catch (UnknownHostException e) {
            return List.of();
        }
    }

    private void connect(
            Exchange exchange,
            List<InetAddress> addresses,
            Consumer<UpstreamConnection> connected,
            Consumer<Throwable> failed) {
        UpstreamConnection connection = new UpstreamConnection();
        ChannelFuture attempt = new Bootstrap()
                .group(exchange.loop())
                .channel(NioSocketChannel.class)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                // A service may answer and close before it has read the whole body. Its answer must still be read.
                .option(ChannelOption.AUTO_CLOSE, false)
                .handler(new ChannelInitializer<SocketChannel>() {
                    @Override
                    protected void initChannel(SocketChannel channel) {
                        Transport.configure(channel);
                        if (tls != null) {
                            channel.pipeline().addLast(tls.get().newHandler(channel.alloc(), host, port));
                        }
                        connection.install(channel);
                    }
                })
                .connect(addresses.get(0), port);
        // Else a client that leaves would leave its attempt behind, outside the limit on connections.
        exchange.atEnd(() -> attempt.cancel(false));
        attempt.addListener(done -> {
            if (done.isSuccess()) {
                connected.accept(connection);
            } else if (addresses.size() > 1 && !exchange.isOver()) {
                connect(exchange, addresses.subList(1, addresses.size()), connected, failed);
            } else {
                failed.accept(done.cause());
            }
        });
    }

    /** Logs at most one line in ten seconds. */
    void warn(String trouble) {
        if (warnings.tryAcquire()) {
            LOG.warning("A request to " + url + " failed: " + Text.escape(trouble, 300));
        }
    }

    private Deque<UpstreamConnection> pool(EventLoop loop) {
        return Objects.requireNonNull(idle.get(loop));
    }

    private static void closeOld(Deque<UpstreamConnection> pool) {
        while (!pool.isEmpty() && pool.getLast().idleNanos() > IDLE_NANOS) {
            pool.removeLast().channel().close();
        }
    }
}
