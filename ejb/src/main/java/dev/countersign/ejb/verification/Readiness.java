package dev.countersign.ejb.verification;

import dev.countersign.ejb.platform.site.Lifecycle;
import dev.countersign.ejb.replay.InstanceReplayStore;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.util.Optional;

/** Reports whether this instance is ready to verify requests. */
@ApplicationScoped
public class Readiness {
    @Inject
    Lifecycle lifecycle;

    @Inject
    TrustStore trust;

    @Inject
    InstanceReplayStore nonces;

    /** Why the instance is not ready, if it is not. The text is public. */
    public Optional<String> obstacle() {
        if (!lifecycle.isRunning()) {
            return Optional.of("The instance is starting or stopping.");
        }
        if (!trust.isFresh()) {
            return Optional.of("The instance has lost its database, or no longer follows it.");
        }
        return nonces.ready()
                ? Optional.empty()
                : nonces.obstacle().or(() -> Optional.of("The replay store is not ready."));
    }
}
