package dev.countersign.ejb.verification;

import dev.countersign.core.ProblemException;
import dev.countersign.core.rejection.RejectionIds;
import dev.countersign.core.rejection.VerdictRecorder;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.Verifier;
import dev.countersign.ejb.peer.quorum.HomeSiteReplayStore;
import dev.countersign.ejb.platform.site.BackgroundLoops;
import dev.countersign.ejb.platform.site.SiteSecrets;
import dev.countersign.ejb.platform.site.StartedEvent;
import dev.countersign.ejb.platform.site.StoppingEvent;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Holds this instance's {@link Verifier} and {@link VerdictRecorder}, and writes the verdicts to the database. */
@ApplicationScoped
public class InstanceVerifier {
    private static final Logger LOG = Logger.getLogger(InstanceVerifier.class.getName());
    private static final Duration FLUSH_PAUSE = Duration.ofMillis(500);

    private record Parts(Verifier verifier, RejectionIds ids, VerdictRecorder recorder) {}

    private volatile @Nullable Parts parts;

    @Inject
    Clock clock;

    @Inject
    HomeSiteReplayStore nonces;

    @Inject
    TrustStore store;

    @Inject
    SiteSecrets secrets;

    @Inject
    ActivityWriter log;

    @Inject
    BackgroundLoops background;

    void start(@Observes @Priority(StartedEvent.TRUST + 1) StartedEvent started) {
        RejectionIds ids = new RejectionIds(rejectionKey());
        parts = new Parts(new Verifier(clock, nonces), ids, new VerdictRecorder(clock, ids));
        background.every(FLUSH_PAUSE, "Recording rejections", this::flush);
    }

    void stop(@Observes StoppingEvent stopping) {
        flush();
    }

    /** The snapshot to verify with; empty once the database has been unreachable for too long. Runs no SQL. */
    public Optional<TrustSnapshot> trust() {
        return store.isFresh() ? Optional.of(store.snapshot()) : Optional.empty();
    }

    public Verifier verifier() {
        return parts().verifier();
    }

    public VerdictRecorder recorder() {
        return parts().recorder();
    }

    public RejectionIds ids() {
        return parts().ids();
    }

    /** The key for rejection ids. It is used for nothing else. */
    public Secret rejectionKey() {
        return secrets.get("rejection-ids", Secret::random);
    }

    /** Stores what has been recorded so far, or throws. */
    public void flush() {
        recorder().flush(log::write);
    }

    /** As {@link #flush}, for a caller that can do without. The batch is then stored by the next flush. */
    public void tryFlush() {
        try {
            flush();
        } catch (RuntimeException e) {
            LOG.log(Level.FINE, "Recording rejections failed, and is tried again", e);
        }
    }

    private Parts parts() {
        Parts started = parts;
        if (started == null) {
            throw ProblemException.unavailable("The instance is starting.");
        }
        return started;
    }
}
