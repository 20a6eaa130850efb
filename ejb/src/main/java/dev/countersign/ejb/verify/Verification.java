package dev.countersign.ejb.verify;

import dev.countersign.core.ProblemException;
import dev.countersign.core.rejection.Recorder;
import dev.countersign.core.rejection.RejectionIds;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.Verifier;
import dev.countersign.ejb.quorum.HomeNonces;
import dev.countersign.ejb.rejection.ActivityLog;
import dev.countersign.ejb.site.SiteSecrets;
import dev.countersign.ejb.site.Started;
import dev.countersign.ejb.site.Stopping;
import dev.countersign.ejb.timer.Background;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** This instance's one {@link Verifier}, and the {@link Recorder} of its verdicts, which it empties into the database. */
@ApplicationScoped
public class Verification {
    private static final Duration FLUSH_PAUSE = Duration.ofMillis(500);

    private record Parts(Verifier verifier, RejectionIds ids, Recorder recorder) {}

    private volatile @Nullable Parts parts;

    @Inject
    Clock clock;

    @Inject
    HomeNonces nonces;

    @Inject
    TrustStore store;

    @Inject
    SiteSecrets secrets;

    @Inject
    ActivityLog log;

    @Inject
    Background background;

    void start(@Observes @Priority(Started.TRUST + 1) Started started) {
        RejectionIds ids = new RejectionIds(rejectionKey());
        parts = new Parts(new Verifier(clock, nonces), ids, new Recorder(clock, ids));
        background.every(FLUSH_PAUSE, "Recording rejections", this::flush);
    }

    void stop(@Observes Stopping stopping) {
        flush();
    }

    /** The trust to judge by: none once the database has been silent for too long. Runs no SQL. */
    public Optional<TrustSnapshot> trust() {
        return store.isFresh() ? Optional.of(store.snapshot()) : Optional.empty();
    }

    public Verifier verifier() {
        return parts().verifier();
    }

    public Recorder recorder() {
        return parts().recorder();
    }

    public RejectionIds ids() {
        return parts().ids();
    }

    /** What the ids of rejections are made with. It opens nothing else. */
    public Secret rejectionKey() {
        return secrets.get("rejection-ids", Secret::random);
    }

    /** Stores what has been recorded so far, or throws. */
    public void flush() {
        recorder().flush(log::write);
    }

    private Parts parts() {
        Parts started = parts;
        if (started == null) {
            throw new ProblemException(ProblemException.Kind.UNAVAILABLE, "The instance is starting.");
        }
        return started;
    }
}
