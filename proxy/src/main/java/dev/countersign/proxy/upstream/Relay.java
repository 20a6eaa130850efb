package dev.countersign.proxy.upstream;

import dev.countersign.core.request.HttpMethods;
import dev.countersign.guard.forward.RelayedHeaders;
import dev.countersign.proxy.server.Exchange;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes one request to an upstream, and streams the response back with back-pressure. */
final class Relay {

    private final Upstream upstream;
    private final Exchange exchange;
    private final String target;
    private final Supplier<OutgoingRequest> attempts;
    private final Duration timeout;

    private @Nullable UpstreamConnection connection;
    private @Nullable BodySender sender;
    private boolean mayRepeat;
    private boolean interim;
    private boolean tunnel;
    private boolean reusable;

    Relay(Upstream upstream, Exchange exchange, String target, Supplier<OutgoingRequest> attempts, Duration timeout) {
        this.upstream = upstream;
        this.exchange = exchange;
        this.target = target;
        this.attempts = attempts;
        this.timeout = timeout;
    }

    void start() {
        exchange.atEnd(this::disconnect);
        exchange.onWritability(writable -> {
            if (connection != null) {
                connection.channel().config().setAutoRead(writable);
            }
        });
        UpstreamConnection idle = upstream.takeIdle(exchange.loop());
        if (idle == null) {
            connect();
        } else {
            // The upstream may be closing this connection just now.
            mayRepeat = HttpMethods.isIdempotent(exchange.request().method()) && !exchange.hasUnreadBody();
            send(idle);
        }
    }

    private void connect() {
        awaitUpstream();
        upstream.connect(
                exchange,
                opened -> {
                    if (exchange.isOver()) {
                        opened.close();
                    }
                    exchange.run(() -> send(opened));
                },
                this::broken);
    }

    private void send(UpstreamConnection over) {
        connection = over;
        over.useFor(this);
        OutgoingRequest request = attempts.get();
        BodySender started = new BodySender(exchange, over.channel(), request.body(), this::awaitUpstream);
        sender = started;
        HttpRequest head = request.head(exchange.head(), target, upstream.authority());
        reusable = HttpUtil.isKeepAlive(head);
        started.send(head);
    }

    private void awaitUpstream() {
        exchange.timeoutAfter(timeout, () -> {
            disconnect();
            upstream.warn("it did not answer in time");
            exchange.fail(504, "The service did not answer in time.");
        });
    }

    boolean isHead() {
        return exchange.request().method().equals("HEAD");
    }

    /** Takes over the message. */
    void received(Object message) {
        if (exchange.isOver()) {
            ReferenceCountUtil.release(message);
        } else if (message instanceof HttpObject decoded
                && decoded.decoderResult().isFailure()) {
            ReferenceCountUtil.release(message);
            mayRepeat = false;
            broken(new IOException("its response is cut short or is not valid HTTP"));
        } else if (message instanceof HttpResponse response) {
            mayRepeat = false;
            begin(response);
        } else if (message instanceof LastHttpContent last) {
            end(last);
        } else {
            exchange.write(message);
        }
    }

    private void begin(HttpResponse response) {
        int status = response.status().code();
        HttpHeaders headers = response.headers();
        interim = status < 200;
        List<String> codings = headers.getAll(HttpHeaderNames.TRANSFER_ENCODING);
        if (status == 101) {
            beginTunnel(response);
        } else if (status > 999
                || !(codings.isEmpty() || (codings.size() == 1 && codings.get(0).equalsIgnoreCase("chunked")))) {
            broken(new IOException("its response has an unknown status or transfer coding"));
        } else if (!interim) {
            reusable &= HttpUtil.isKeepAlive(response);
            if (!codings.isEmpty()) {
                headers.remove(HttpHeaderNames.CONTENT_LENGTH);
            }
            removeHopByHop(headers);
            exchange.beginResponse(response, !isHead() && status != 204 && status != 304);
        }
    }

    /** Only a WebSocket that the client asked for: after a switch to h2c, say, requests would pass unverified. */
    private void beginTunnel(HttpResponse response) {
        if (!exchange.head().webSocket()
                || !response.headers().contains(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET, true)) {
            broken(new IOException("it switched to a protocol that was not asked for"));
            return;
        }
        tunnel = true;
        removeHopByHop(response.headers());
        exchange.beginTunnel(response);
        Objects.requireNonNull(sender).beginTunnel();
    }

    private static void removeHopByHop(HttpHeaders headers) {
        RelayedHeaders.hopByHopNames(headers.getAll(HttpHeaderNames.CONNECTION)).forEach(headers::remove);
    }

    private void end(LastHttpContent last) {
        UpstreamConnection used = connection;
        if (interim || used == null) {
            last.release();
            return;
        }
        if (reusable
                && Objects.requireNonNull(sender).isDone()
                && !used.hasSurplusBytes()
                && used.channel().isActive()) {
            connection = null;
            upstream.release(used);
        }
        disconnect();
        exchange.end(last);
    }

    void flush() {
        exchange.flush();
    }

    void upstreamWritable() {
        BodySender current = sender;
        if (current != null) {
            exchange.loop().execute(() -> exchange.run(current::resume));
        }
    }

    void broken(Throwable cause) {
        disconnect();
        if (exchange.isOver()) {
            return;
        }
        if (tunnel) {
            exchange.end(Unpooled.EMPTY_BUFFER);
        } else if (mayRepeat) {
            mayRepeat = false;
            exchange.run(this::connect);
        } else {
            upstream.warn(Objects.toString(cause.getMessage(), cause.getClass().getSimpleName()));
            exchange.fail(
                    502, "The service cannot be reached, or its answer is broken. The proxy's log has the cause.");
        }
    }

    private void disconnect() {
        if (connection != null) {
            connection.close();
            connection = null;
        }
    }
}
