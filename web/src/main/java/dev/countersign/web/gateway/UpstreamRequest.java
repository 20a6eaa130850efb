package dev.countersign.web.gateway;

import dev.countersign.core.policy.Policy;
import dev.countersign.core.request.RequestBody;
import dev.countersign.filter.Guard;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.net.URI;
import java.util.Objects;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.core5.http.io.entity.InputStreamEntity;
import org.jspecify.annotations.Nullable;

/** What an upstream is sent for a request that goes on. */
final class UpstreamRequest {
    private final Guard.Outcome outcome;
    private final URI upstream;
    private final HttpUriRequestBase message;
    private final InputStream body;
    private final long length;

    UpstreamRequest(Guard.Outcome outcome, Policy policy, GatewayRoute route, long declaredLength) {
        this.outcome = outcome;
        upstream = Objects.requireNonNull(policy.upstream());
        // The host comes from the policy alone, and the target is set as text, which nothing parses again.
        message = new HttpUriRequestBase(outcome.request().method(), upstream);
        message.setPath(route.targetAt(upstream));
        RelayedHeaders.toUpstream(outcome, route, message);
        RequestBody chosen = policy.forwardEnvelope()
                ? outcome.request().body()
                : outcome.verdict().body();
        if (chosen instanceof RequestBody.Bytes read) {
            body = new ByteArrayInputStream(read.bytes());
            length = read.length();
        } else {
            body = outcome.body();
            length = declaredLength;
        }
    }

    String policy() {
        return outcome.verdict().policy();
    }

    URI upstream() {
        return upstream;
    }

    @Nullable
    String rejectionId() {
        return outcome.rejectionId();
    }

    /** The bytes that it keeps in memory. */
    long size() {
        return Math.max(0, outcome.request().body().length());
    }

    /** The message with its body. It may wait for the caller, when a policy that does not enforce left the body unread. */
    HttpUriRequestBase open(Runnable onProgress) throws IOException {
        PushbackInputStream source = new PushbackInputStream(body) {
            @Override
            public int read(byte[] buffer, int offset, int count) throws IOException {
                onProgress.run();
                return super.read(buffer, offset, count);
            }
        };
        int first = length == 0 ? -1 : source.read();
        if (first >= 0) {
            source.unread(first);
            message.setEntity(new InputStreamEntity(source, length, null));
        }
        return message;
    }

    /** Closes its connection, unless that is back in the pool. */
    void cancel() {
        message.cancel();
    }
}
