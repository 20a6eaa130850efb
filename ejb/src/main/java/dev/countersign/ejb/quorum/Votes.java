package dev.countersign.ejb.quorum;

import dev.countersign.core.ProblemException;
import dev.countersign.core.quorum.Ballot;
import dev.countersign.core.quorum.Motion;
import dev.countersign.core.quorum.SiteMode;
import dev.countersign.core.quorum.Tally;
import dev.countersign.ejb.access.Actor;
import dev.countersign.ejb.audit.AuditRow;
import dev.countersign.ejb.database.Database;
import dev.countersign.ejb.peer.KnownSites;
import dev.countersign.ejb.peer.PeerRow;
import dev.countersign.ejb.peer.SiteRoute;
import dev.countersign.ejb.peer.SiteSettings;
import dev.countersign.ejb.trust.Changing;
import dev.countersign.ejb.trust.TrustEdit;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Clock;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.logging.Logger;

/**
 * In mode {@code strict}, puts to the vote whatever change admits a node or promotes a secret. It watches the changes
 * themselves, so no way of making one is missed.
 */
@ApplicationScoped
class Votes {
    private static final Logger LOG = Logger.getLogger(Votes.class.getName());

    @Inject
    SiteSettings settings;

    @Inject
    KnownSites sites;

    @Inject
    Errands errands;

    @Inject
    Database database;

    @Inject
    Clock clock;

    void move(@Observes Changing changing) {
        if (settings.mode() == SiteMode.STRICT && changing.local()) {
            TrustEdit edit = changing.edit();
            Motion.of(changing.change(), changing.before(), edit.replica())
                    .filter(motion -> !isAboutSite(motion, edit))
                    .ifPresent(edit::move);
        }
    }

    void hold(@Observes Ballot ballot) {
        Tally tally = count(ballot);
        if (tally.carried()) {
            return;
        }
        String outcome = ballot.describe() + " " + tally.explain() + ".";
        if (settings.withoutQuorum() == SiteSettings.WithoutQuorum.REFUSE) {
            throw new ProblemException(
                    ProblemException.Kind.UNAVAILABLE,
                    outcome + " Nothing was changed. Try again once the sites are in touch.");
        }
        LOG.warning(outcome + " It goes on, since COUNTERSIGN_QUORUM_FAILURE is warn.");
        database.write(em -> em.persist(new AuditRow(
                clock.instant(),
                Actor.SYSTEM,
                "quorum.missed",
                ballot.motions().get(0).subject(),
                outcome)));
    }

    /** Ends as soon as the outcome is certain. Every errand ends within the time limit. */
    private Tally count(Ballot ballot) {
        Set<String> voters = sites.map().configured();
        Tally tally = new Tally(voters, settings.votes().orElse(null));
        CompletableFuture<Boolean> decided = new CompletableFuture<>();
        if (tally.decided()) {
            return tally;
        }
        for (String voter : voters) {
            Future<?> unused = errands.start(voter, SiteRoute.VOTE, ballot, Ballot.Vote.class)
                    .exceptionally(failure -> new Ballot.Vote(
                            false,
                            Objects.requireNonNullElse(failure.getCause(), failure)
                                    .getMessage()))
                    .thenAccept(vote -> {
                        tally.count(voter, vote);
                        if (tally.decided()) {
                            decided.complete(true);
                        }
                    });
        }
        decided.completeOnTimeout(false, settings.errandTimeout().toMillis(), TimeUnit.MILLISECONDS)
                .join();
        return tally;
    }

    /** A new site cannot vote until it is on the allowlist, so putting it there needs no votes. */
    private static boolean isAboutSite(Motion motion, TrustEdit edit) {
        return motion.action() == Motion.Action.ADMISSION
                && edit.trust().node(motion.subject()).isEmpty()
                && PeerRow.find(edit.em(), motion.subject()).isPresent();
    }
}
