package dev.countersign.proxy;

import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.request.Forwarded;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.verify.Caller;
import dev.countersign.core.verify.RefusalResponse;
import dev.countersign.core.verify.Verdict;
import dev.countersign.guard.Decision;
import dev.countersign.guard.Guard;
import dev.countersign.guard.Protection;
import dev.countersign.guard.forward.RelayedHeaders;
import dev.countersign.guard.forward.UpstreamTargets;
import dev.countersign.proxy.body.Spool;
import dev.countersign.proxy.server.Exchange;
import dev.countersign.proxy.server.RequestHandler;
import dev.countersign.proxy.server.Transport;
import dev.countersign.proxy.upstream.OutgoingBody;
import dev.countersign.proxy.upstream.OutgoingRequest;
import dev.countersign.proxy.upstream.Upstream;
import io.netty.handler.codec.http.HttpHeaders;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;

/** Verifies each request under one policy, and forwards those that go on to the service. */
final class VerifyingHandler implements RequestHandler {
    private final String policy;
    private final Protection protection;
    private final Guard guard;
    private final Upstream upstream;
    private final String basePath;
    private final Transport transport;
    private final Spool spool;
    private final Duration timeout;

    VerifyingHandler(
            String policy,
            Protection protection,
            LongConsumer timer,
            Upstream upstream,
            Transport transport,
            Spool spool,
            Duration timeout) {
        this.policy = policy;
        this.protection = protection;
        this.guard = new Guard(protection, null, timer);
        this.upstream = upstream;
        this.basePath = UpstreamTargets.basePath(upstream.url());
        this.transport = transport;
        this.spool = spool;
        this.timeout = timeout;
    }

    @Override
    public void handle(Exchange exchange) {
        SignedRequest head = RelayedHeaders.withoutConnectionOptions(
                Forwarded.apply(exchange.request(), protection.trustedProxies()::contains));
        UpstreamTargets.requireForwardable(head.path(), head.query());
        new RequestVerification(
                        exchange,
                        guard.begin(policy),
                        transport,
                        spool,
                        (decision, body) -> decided(exchange, decision, body))
                .start(head);
    }

    private boolean isEnforced() {
        return protection
                .trust()
                .flatMap(trust -> trust.policy(policy))
                .filter(current -> current.mode() == Mode.ENFORCE)
                .isPresent();
    }

    private void decided(Exchange exchange, Decision decision, OutgoingBody body) {
        exchange.setResponseHeaders(decision.responseHeaders());
        RefusalResponse refusal = decision.refusal().orElse(null);
        if (refusal != null) {
            exchange.respond(refusal.status(), Map.of(), refusal.body());
            return;
        }
        Caller caller = decision.caller();
        if (caller != null) {
            exchange.admit();
            exchange.continueWhile(() -> guard.stillAdmits(decision.request(), caller, policy));
        } else if (!(decision.verdict() instanceof Verdict.Unchecked unchecked && unchecked.exempt())) {
            exchange.continueWhile(() -> !isEnforced());
        }
        Policy settings = Objects.requireNonNull(decision.policy());
        upstream.forward(
                exchange,
                basePath + decision.request().target(),
                () -> {
                    HttpHeaders headers = OutgoingRequest.newHeaders();
                    RelayedHeaders.toUpstream(decision, "", headers::add);
                    return new OutgoingRequest(headers, body);
                },
                Objects.requireNonNullElse(settings.upstreamTimeout(), timeout));
    }
}
