package dev.countersign.proxy.server;

import dev.countersign.core.ProblemException;
import dev.countersign.core.request.SignedRequest;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One request and its response. Every method runs on the connection's event loop. */
@SuppressWarnings("FutureReturnValueIgnored") // Netty reports failures to the pipeline.
public final class Exchange {
    private static final Logger LOG = LogLimit.logger(Exchange.class);

    private final ClientConnection connection;
    private final RequestHead head;
    private final List<Runnable> atEnd = new ArrayList<>(2);

    private @Nullable BodyReader reader;
    private @Nullable ByteBuf heldPart;
    private boolean bodyReceived;
    private boolean continued;
    private boolean tunnel;

    private @Nullable BooleanSupplier stillAllowed;
    private @Nullable Consumer<Boolean> onWritability;
    private @Nullable Runnable onTimeout;
    private Map<String, String> extraHeaders = Map.of();
    private @Nullable LongConsumer responseTimer;
    private long timedFrom;
    private boolean responding;
    private boolean keepAlive;
    private volatile boolean over;

    Exchange(ClientConnection connection, RequestHead head) {
        this.connection = connection;
        this.head = head;
        bodyReceived = head.declaredLength() == 0;
    }

    public RequestHead head() {
        return head;
    }

    public SignedRequest request() {
        return head.request();
    }

    public EventLoop loop() {
        return connection.channel().eventLoop();
    }

    /** Whether the response has ended or the client has left. */
    public boolean isOver() {
        return over;
    }

    /** Whether a part of the body has not been given to a reader yet. */
    public boolean hasUnreadBody() {
        return !bodyReceived || heldPart != null;
    }

    /** Runs once the exchange has ended, in whatever way. */
    public void atEnd(Runnable cleanUp) {
        atEnd.add(cleanUp);
    }

    /** Runs a step of the handler, and turns what it throws into the response. */
    public void run(Runnable step) {
        try {
            if (!over) {
                step.run();
            }
        } catch (ProblemException e) {
            fail(e.kind().status(), e.getMessage());
        } catch (RuntimeException e) {
            LOG.log(Level.SEVERE, "A request failed", e);
            fail(500, "The proxy failed. Its log has the cause.");
        }
    }

    /** Keeps the connection from being closed in favour of a new one. */
    public void admit() {
        connection.markServing();
    }

    /** Closes the connection within a second once the test fails. It replaces any earlier test. */
    public void continueWhile(BooleanSupplier test) {
        stillAllowed = test;
    }

    /** Headers to set on the response, whoever writes it. */
    public void setResponseHeaders(Map<String, String> headers) {
        extraHeaders = headers;
    }

    /** Starts or resumes reading the body. Only now does a client that sent {@code Expect} get its 100. */
    public void readBody(BodyReader next) {
        reader = next;
        ByteBuf held = heldPart;
        if (held != null) {
            heldPart = null;
            try {
                deliver(held);
            } finally {
                held.release();
            }
        } else if (bodyReceived) {
            deliver(Unpooled.EMPTY_BUFFER);
        } else if (head.expectsContinue() && !continued && !responding) {
            continued = true;
            connection
                    .channel()
                    .writeAndFlush(new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
        }
        if (reader != null && !over) {
            expectBody();
            connection.resumeReading();
        }
    }

    void received(ByteBuf part, boolean last) {
        // A request without a body is followed by an empty last part.
        if (bodyReceived || over) {
            return;
        }
        if (last) {
            bodyReceived = true;
            connection.pauseReading();
        }
        expectBody();
        run(() -> deliver(part));
    }

    private void deliver(ByteBuf part) {
        BodyReader current = reader;
        if (current == null || (part.isReadable() && !current.data(part))) {
            reader = null;
            heldPart = over ? null : part.retain();
            connection.pauseReading();
        } else if (bodyReceived) {
            reader = null;
            current.end();
        }
    }

    private void expectBody() {
        if (!tunnel && !responding) {
            onTimeout = null;
            connection.expectWithin(connection.listener().idleTimeout());
        }
    }

    /** Replaces any earlier deadline. Starting the response clears it. */
    public void timeoutAfter(Duration time, Runnable action) {
        if (!responding) {
            onTimeout = action;
            connection.expectWithin(time);
        }
    }

    /** Tells the listener when the client stops taking bytes, and when it takes them again. */
    public void onWritability(Consumer<Boolean> listener) {
        onWritability = listener;
    }

    public void respond(int status, Map<String, String> headers, byte[] body) {
        respond(Responses.of(status, headers, body));
    }

    /** Answers with problem JSON, or drops the connection if a response has begun. */
    public void fail(int status, String detail) {
        respond(Responses.problem(status, detail));
    }

    private void respond(FullHttpResponse response) {
        if (responding || over) {
            response.release();
            abort();
        } else {
            prepare(response, true);
            end(response);
        }
    }

    /** Tells {@code timer} how many nanoseconds pass from now until the response begins. */
    public void timeResponse(LongConsumer timer) {
        responseTimer = timer;
        timedFrom = System.nanoTime();
    }

    /** Writes the headers. The answer to HEAD has no body, and neither has a 204 or a 304. */
    public void beginResponse(HttpResponse response, boolean hasBody) {
        boolean delimited = !hasBody || response.headers().contains(HttpHeaderNames.CONTENT_LENGTH);
        if (!delimited && head.http11()) {
            response.headers().set(HttpHeaderNames.TRANSFER_ENCODING, HttpHeaderValues.CHUNKED);
        }
        prepare(response, delimited || head.http11());
        write(response);
    }

    /** Sends a 101 response. After it, {@link #write} and {@link #readBody} carry raw bytes. */
    public void beginTunnel(HttpResponse response) {
        prepare(response, false);
        response.headers().set(HttpHeaderNames.CONNECTION, HttpHeaderValues.UPGRADE);
        response.headers().set(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET);
        write(response);
        write(LastHttpContent.EMPTY_LAST_CONTENT);
        flush();
        connection.switchToRawBytes();
        tunnel = true;
        bodyReceived = false;
    }

    public void write(Object part) {
        connection.channel().write(part, connection.channel().voidPromise());
    }

    public void flush() {
        connection.channel().flush();
    }

    /** Writes the last part of the response. */
    public void end(Object last) {
        over = true;
        connection.finish(last, keepAlive);
    }

    /** Closes the connection, so that the client cannot take a part of a response for the whole. */
    public void abort() {
        if (!over) {
            over = true;
            flush();
            connection.channel().close();
        }
    }

    private void prepare(HttpResponse response, boolean delimited) {
        responding = true;
        connection.clearDeadline();
        keepAlive = delimited
                && head.keepAlive()
                && bodyReceived
                && !connection.listener().isDraining();
        response.setProtocolVersion(HttpVersion.HTTP_1_1);
        extraHeaders.forEach(response.headers()::set);
        if (!keepAlive || !head.http11()) {
            response.headers()
                    .set(HttpHeaderNames.CONNECTION, keepAlive ? HttpHeaderValues.KEEP_ALIVE : HttpHeaderValues.CLOSE);
        }
        connection.listener().count(response.status().code());
        if (responseTimer != null) {
            responseTimer.accept(System.nanoTime() - timedFrom);
        }
    }

    void brokenBody(FullHttpResponse response) {
        bodyReceived = false;
        respond(response);
    }

    void timedOut() {
        run(onTimeout != null ? onTimeout : () -> fail(408, "The body did not arrive in time."));
    }

    boolean isStillAllowed() {
        return stillAllowed == null || stillAllowed.getAsBoolean();
    }

    void writabilityChanged(boolean writable) {
        if (onWritability != null) {
            onWritability.accept(writable);
        }
    }

    void ended() {
        over = true;
        reader = null;
        if (heldPart != null) {
            heldPart.release();
            heldPart = null;
        }
        atEnd.forEach(Runnable::run);
    }
}
