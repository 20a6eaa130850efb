package dev.countersign.web.verify;

import dev.countersign.core.policy.AddressRanges;
import dev.countersign.core.rejection.VerdictRecorder;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.Verifier;
import dev.countersign.ejb.security.access.TrustedProxies;
import dev.countersign.ejb.verification.InstanceVerifier;
import dev.countersign.guard.Protection;
import dev.countersign.web.monitoring.RequestTimings;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.util.Optional;

/** Gives the filter, the gateway and forward-auth this server's trust and verifier. */
@ApplicationScoped
class ServerProtection implements Protection {
    @Inject
    InstanceVerifier verification;

    @Inject
    TrustedProxies proxies;

    @Inject
    RequestTimings timings;

    @Override
    public Optional<TrustSnapshot> trust() {
        return verification.trust();
    }

    @Override
    public Verifier verifier() {
        return verification.verifier();
    }

    @Override
    public VerdictRecorder recorder() {
        return verification.recorder();
    }

    @Override
    public AddressRanges trustedProxies() {
        return proxies.ranges();
    }

    @Override
    public void timed(long nanos) {
        timings.verified(nanos);
    }
}
