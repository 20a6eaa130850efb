package dev.countersign.proxy;

import dev.countersign.core.policy.AddressRanges;
import dev.countersign.core.request.Forwarded;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.verify.RefusalResponse;
import dev.countersign.guard.Decision;
import dev.countersign.guard.Guard;
import dev.countersign.guard.Protection;
import dev.countersign.guard.RequestCheck;
import dev.countersign.guard.forward.ForwardAuthRequest;
import dev.countersign.proxy.body.Spool;
import dev.countersign.proxy.server.Exchange;
import dev.countersign.proxy.server.RequestHandler;
import dev.countersign.proxy.server.Transport;
import java.util.function.LongConsumer;

/** Answers a local reverse proxy's forward-auth requests: {@code /POLICY}, or {@code /_body/POLICY} with the body. */
final class ForwardAuthHandler implements RequestHandler {
    /** No policy's name starts with an underscore. */
    private static final String BODY_ROUTE = "/_body/";

    private static final AddressRanges LOOPBACK = AddressRanges.parse("loopback");

    private final Protection protection;
    private final Guard guard;
    private final Transport transport;
    private final Spool spool;

    ForwardAuthHandler(Protection protection, LongConsumer timer, Transport transport, Spool spool) {
        this.protection = protection;
        this.guard = new Guard(protection, null, timer);
        this.transport = transport;
        this.spool = spool;
    }

    @Override
    public void handle(Exchange exchange) {
        SignedRequest asked = exchange.request();
        boolean withBody = asked.target().startsWith(BODY_ROUTE);
        String route = withBody ? BODY_ROUTE : "/";
        String policy = ForwardAuthRequest.policy(asked, route);
        String peer = asked.source();
        if (!LOOPBACK.contains(peer) && !protection.trustedProxies().contains(peer)) {
            answer(exchange, guard.forbid(asked, policy, "Forward-auth answers only loopback and --trusted-proxies."));
            return;
        }
        SignedRequest question = ForwardAuthRequest.withAppendedTarget(
                Forwarded.fromProxy(asked, protection.trustedProxies()::contains), route);
        RequestCheck check = guard.begin(policy);
        if (withBody && !ForwardAuthRequest.hasPartialBody(question.headers())) {
            new RequestVerification(exchange, check, transport, spool, (decision, body) -> answer(exchange, decision))
                    .start(ForwardAuthRequest.originalHead(question));
            return;
        }
        SignedRequest original = withBody
                ? ForwardAuthRequest.originalHead(question).withBody(RequestBody.unseen(-1))
                : ForwardAuthRequest.original(question);
        if (check.mayBlock()) {
            transport.offload(exchange, () -> check.whole(original), decision -> answer(exchange, decision));
        } else {
            answer(exchange, check.whole(original));
        }
    }

    private static void answer(Exchange exchange, Decision decision) {
        if (decision.caller() != null) {
            exchange.admit();
        }
        RefusalResponse refusal = decision.refusal().orElse(null);
        exchange.respond(
                refusal == null ? 200 : refusal.status(),
                ForwardAuthRequest.answerHeaders(decision),
                refusal == null ? new byte[0] : refusal.body());
    }
}
