package dev.countersign.client;

import dev.countersign.core.request.HttpMethods;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.scheme.SignedParts;
import dev.countersign.core.verify.RefusalResponse;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** Signs each request with the keys that are current at that moment. Get one from {@link NodeClient#signer}. */
public final class NodeSigner {
    private static final Duration BODY_TIMEOUT = Duration.ofSeconds(30);

    private final Supplier<RequestSigner> signers;

    NodeSigner(Supplier<RequestSigner> signers) {
        this.signers = signers;
    }

    /** For a caller that has not joined, and whose keys never change. */
    public static NodeSigner of(RequestSigner fixed) {
        return new NodeSigner(() -> fixed);
    }

    /** For any HTTP client. Ask again for each request. */
    public RequestSigner current() {
        return signers.get();
    }

    /** A signed copy, with the body read into memory. It is valid once, so sign again for a retry or a redirect. */
    public HttpRequest sign(HttpRequest request) {
        return sign(request, body(request));
    }

    /**
     * Signs and sends a request. If an idempotent one is refused with 401, this signs and sends it once more. After a
     * connection has closed, {@code java.net.http} repeats a request by itself, and the copy is refused as a replay.
     */
    public <T> HttpResponse<T> send(HttpClient http, HttpRequest request, HttpResponse.BodyHandler<T> handler)
            throws IOException, InterruptedException {
        byte[] body = body(request);
        if (HttpMethods.isIdempotent(request.method())) {
            HttpResponse<T> first = http.send(
                    sign(request, body),
                    head -> isRefusal(head.statusCode(), head.headers())
                            ? HttpResponse.BodySubscribers.replacing(null)
                            : handler.apply(head));
            if (!isRefusal(first.statusCode(), first.headers())) {
                return first;
            }
        }
        return http.send(sign(request, body), handler);
    }

    /** A 401 without the header is the service's own answer. */
    private static boolean isRefusal(int status, HttpHeaders headers) {
        return status == 401 && headers.firstValue(RefusalResponse.ID_HEADER).isPresent();
    }

    private static byte[] body(HttpRequest request) {
        return request.bodyPublisher().map(NodeSigner::read).orElse(new byte[0]);
    }

    private HttpRequest sign(HttpRequest request, byte[] body) {
        SignedParts signed = current()
                .sign(request.method(), request.uri(), request.headers().map(), body);
        HttpRequest.Builder copy = HttpRequest.newBuilder(request, (name, value) -> true);
        signed.headers().forEach(copy::setHeader);
        if (signed.body().length > 0) {
            copy.method(request.method(), HttpRequest.BodyPublishers.ofByteArray(signed.body()));
        }
        return copy.build();
    }

    private static byte[] read(HttpRequest.BodyPublisher publisher) {
        HttpResponse.BodySubscriber<byte[]> bytes = HttpResponse.BodySubscribers.ofByteArray();
        publisher.subscribe(new Forwarder(bytes));
        try {
            return bytes.getBody().toCompletableFuture().get(BODY_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw unreadable(e);
        } catch (ExecutionException | TimeoutException e) {
            throw unreadable(e);
        }
    }

    private static UncheckedIOException unreadable(Exception cause) {
        return new UncheckedIOException(new IOException("The body could not be read for signing", cause));
    }

    /** Publishers give single buffers, and the JDK's collector takes lists of them. */
    private record Forwarder(HttpResponse.BodySubscriber<byte[]> target) implements Flow.Subscriber<ByteBuffer> {
        @Override
        public void onSubscribe(Flow.Subscription subscription) {
            target.onSubscribe(subscription);
        }

        @Override
        public void onNext(ByteBuffer part) {
            target.onNext(List.of(part));
        }

        @Override
        public void onError(Throwable error) {
            target.onError(error);
        }

        @Override
        public void onComplete() {
            target.onComplete();
        }
    }
}
