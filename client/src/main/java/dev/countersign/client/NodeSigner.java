package dev.countersign.client;

import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.scheme.SignedParts;
import java.io.IOException;
import java.io.UncheckedIOException;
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

    /** A signed copy, with the body read into memory. It serves once, so sign again for a retry or a redirect. */
    public HttpRequest sign(HttpRequest request) {
        byte[] body = request.bodyPublisher().map(NodeSigner::read).orElse(new byte[0]);
        SignedParts signed = current().sign(request.method(), request.uri(), body);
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
