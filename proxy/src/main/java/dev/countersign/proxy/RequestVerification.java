package dev.countersign.proxy;

import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.guard.Decision;
import dev.countersign.guard.RequestCheck;
import dev.countersign.proxy.body.Spool;
import dev.countersign.proxy.body.StoredBody;
import dev.countersign.proxy.server.BodyReader;
import dev.countersign.proxy.server.Exchange;
import dev.countersign.proxy.server.Transport;
import dev.countersign.proxy.upstream.OutgoingBody;
import io.netty.buffer.ByteBuf;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Verifies one request: its headers first, and then its body, which is stored until the decision is made. */
final class RequestVerification implements BodyReader {
    private final Exchange exchange;
    private final RequestCheck check;
    private final Transport transport;
    private final Spool spool;
    private final BiConsumer<Decision, OutgoingBody> onDecision;

    private @Nullable StoredBody body;
    private long limit;
    private boolean noncesClaimed;

    /** @param onDecision is also given the body to forward, should the request go on */
    RequestVerification(
            Exchange exchange,
            RequestCheck check,
            Transport transport,
            Spool spool,
            BiConsumer<Decision, OutgoingBody> onDecision) {
        this.exchange = exchange;
        this.check = check;
        this.transport = transport;
        this.spool = spool;
        this.onDecision = onDecision;
    }

    void start(SignedRequest head) {
        long declared = exchange.head().declaredLength();
        step(() -> check.headers(head, declared), () -> {
            limit = check.needsBodyInMemory()
                    ? Math.min(check.bodyLimit(), StoredBody.memoryOnlyLimit(spool))
                    : check.bodyLimit();
            StoredBody stored = new StoredBody(spool, head, declared, check.isProven(), check.needsBodyInMemory());
            body = stored;
            exchange.atEnd(stored::close);
            if (declared > limit) {
                tooLarge();
            } else if (declared > StoredBody.MAX_IN_MEMORY) {
                claimNonces();
            } else {
                exchange.readBody(this);
            }
        });
    }

    @Override
    public boolean data(ByteBuf part) {
        StoredBody stored = Objects.requireNonNull(body);
        long next = stored.length() + part.readableBytes();
        if (next > limit) {
            return stopFor(this::tooLarge);
        }
        if (next > StoredBody.MAX_IN_MEMORY && !noncesClaimed) {
            return stopFor(this::claimNonces);
        }
        return stored.add(part) || stopFor(() -> unread(check.giveUp(Reason.UNAVAILABLE, StoredBody.NO_ROOM)));
    }

    /** The step runs once the exchange has put the refused part aside. */
    private boolean stopFor(Runnable step) {
        exchange.loop().execute(() -> exchange.run(step));
        return false;
    }

    /** A large body may outlast the time window, and a replayed head must not make the proxy store one. */
    private void claimNonces() {
        noncesClaimed = true;
        step(check::claimNonces, () -> {
            if (check.isProven()) {
                exchange.admit();
                exchange.continueWhile(check::stillAdmitsSigner);
            }
            exchange.readBody(this);
        });
    }

    private void tooLarge() {
        unread(check.giveUp(
                Reason.TOO_LARGE,
                "The limit is " + limit + " bytes."
                        + (limit < check.bodyLimit() ? " An envelope must fit in the proxy's heap." : "")));
    }

    @Override
    public void end() {
        StoredBody stored = Objects.requireNonNull(body);
        RequestBody whole = stored.complete();
        run(() -> check.finish(whole), decision -> {
            boolean unwrapped = decision.policy() != null && !decision.policy().forwardEnvelope();
            onDecision.accept(
                    decision,
                    unwrapped && decision.verdict().body() instanceof RequestBody.Bytes bytes
                            ? OutgoingBody.of(bytes.bytes())
                            : OutgoingBody.of(stored));
        });
    }

    private void step(Supplier<@Nullable Decision> work, Runnable undecided) {
        run(() -> Optional.ofNullable(work.get()), decision -> decision.ifPresentOrElse(this::unread, undecided));
    }

    private void unread(Decision decision) {
        onDecision.accept(decision, OutgoingBody.streamed(body, exchange.head().declaredLength()));
    }

    private <T> void run(Supplier<T> work, Consumer<T> then) {
        if (check.mayBlock()) {
            transport.offload(exchange, work, then);
        } else {
            then.accept(work.get());
        }
    }
}
