package dev.countersign.guard;

import dev.countersign.core.policy.AddressRanges;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.rejection.VerdictRecorder;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.Verdict;
import dev.countersign.core.verify.Verifier;
import java.util.Optional;

/** Supplies a {@link Guard} with trust, verifier and recorder. Without a CDI bean of this type, settings define it. */
public interface Protection {
    /** The snapshot to verify with. Empty when there is none, or it is too old: every request then gets 503. */
    Optional<TrustSnapshot> trust();

    Verifier verifier();

    /** The verifier for one policy, which may say where its nonces are claimed. */
    default Verifier verifier(Policy policy) {
        return verifier();
    }

    VerdictRecorder recorder();

    /** The addresses whose forwarded headers are trusted. */
    AddressRanges trustedProxies();

    /** The memory that request bodies may hold while they are verified and served. */
    default BodyBudget bodyBudget() {
        return BodyBudget.heap();
    }

    /** Called with each verdict on the request's thread, before the request is passed on. */
    default void judged(Verdict verdict) {}

    /** Called with the time that each verified request spent in the verifier. */
    default void timed(long nanos) {}
}
