package dev.countersign.ejb.fleet.heartbeat;

import dev.countersign.core.Durations;
import dev.countersign.core.heartbeat.Presence;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.scheduling.ScheduledJob;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.trust.NodeRow;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.TrustChangeEvent;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustRows;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Keeps track of the nodes that an ephemeral ticket made, and deletes each once it has been silent for its stated time. */
@ApplicationScoped
public class EphemeralNodes implements ScheduledJob {
    private static final String PREFIX = "ephemeral/";
    private static final Duration INTERVAL = Duration.ofSeconds(5);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(30);
    private static final Duration ENDED_KEPT = Duration.ofDays(30);

    /**
     * A node's terms, in a replicated record.
     *
     * @param silence absent once the node is deleted, or has joined for good
     * @param site where it joined. Only the site that a node reports to can tell that it is silent.
     */
    record Terms(@Nullable Duration silence, String site, Instant joined) {}

    private volatile Instant lastRun = Instant.EPOCH;
    private volatile Instant listeningSince = Instant.EPOCH;

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    PresenceStore presences;

    @Inject
    Site site;

    @Inject
    Clock clock;

    /** The silence after which the node is deleted, if it is ephemeral. */
    public static Optional<Duration> silenceOf(EntityManager em, String id) {
        return ReplicatedRecords.find(em, PREFIX + id, Terms.class).map(Terms::silence);
    }

    /** Makes a node ephemeral, or permanent if there is no silence. */
    public void set(TrustEdit edit, String id, @Nullable Duration silence) {
        if (silence != null || silenceOf(edit.em(), id).isPresent()) {
            Instant expires = silence == null ? edit.now().plus(ENDED_KEPT) : null;
            ReplicatedRecords.write(edit, PREFIX + id, 0, expires, new Terms(silence, site.id(), edit.now()));
        }
    }

    void forgetDeleted(@Observes TrustChangeEvent event) {
        if (event.change() instanceof TrustChange.OfNode of && of.removes()) {
            set(event.edit(), of.key(), null);
        }
    }

    @Override
    public Duration every() {
        return INTERVAL;
    }

    @Override
    public void run() {
        Instant now = clock.instant();
        Map<String, Terms> all = database.read(em -> ReplicatedRecords.under(em, PREFIX, Terms.class));
        // While the server or its database was down, no heartbeat could be recorded.
        if (Duration.between(lastRun, now).abs().compareTo(LONGEST_PAUSE) > 0) {
            listeningSince = now;
        }
        lastRun = now;
        all.values().removeIf(terms -> terms.silence() == null || !terms.site().equals(site.id()));
        Map<String, Presence> heard = all.isEmpty() ? Map.of() : database.read(em -> presences.of(em, all.keySet()));
        all.forEach((id, terms) -> {
            Instant last = Collections.max(List.of(
                    terms.joined(),
                    listeningSince,
                    Optional.ofNullable(heard.get(id)).map(Presence::lastSeen).orElse(Instant.EPOCH)));
            Duration silence = Objects.requireNonNull(terms.silence());
            if (last.plus(silence).isBefore(now)) {
                store.change(Actor.SYSTEM, edit -> delete(edit, id, terms, silence));
            }
        });
    }

    private static void delete(TrustEdit edit, String id, Terms terms, Duration silence) {
        // It may just have joined again, or replaced its keys, which drops the record of its heartbeats.
        boolean newKeys = TrustRows.find(edit.em(), NodeRow.class, id)
                .map(NodeRow::keySince)
                .filter(since -> !since.plus(silence).isBefore(edit.now()))
                .isPresent();
        if (!newKeys
                && ReplicatedRecords.find(edit.em(), PREFIX + id, Terms.class).equals(Optional.of(terms))) {
            edit.apply(new TrustChange.OfAllowlist(id, false));
            edit.apply(new TrustChange.OfNode(id, null));
            edit.audit("node.prune", id, "ephemeral, and silent for " + Durations.format(silence));
        }
    }
}
