package dev.countersign.ejb.peer;

import dev.countersign.core.Labelled;
import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.gossip.SyncCursors;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.seal.SiteKey;
import dev.countersign.ejb.trust.TrustEdit;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.hibernate.annotations.DynamicUpdate;
import org.jspecify.annotations.Nullable;

/**
 * A stored {@link Peer}, with its gossip cursors. It changes inside a {@link TrustEdit}, except for the counters, which
 * is why an update writes only the columns that changed.
 */
@Entity
@Table(name = "peer")
@DynamicUpdate
public class PeerRow {
    private static final Duration BETWEEN_REGISTRATIONS = Duration.ofSeconds(60);

    @Id
    private String id;

    private String source;
    private @Nullable String url;
    private @Nullable String kemKey;
    private @Nullable String signingKey;
    private boolean listed;
    private boolean absent;
    private boolean registered;
    private @Nullable Instant registeredAt;
    private long sent = SyncCursors.NOTHING;
    private long received = SyncCursors.NOTHING;
    private boolean unsure = true;
    private @Nullable Instant lastSync;
    private @Nullable Instant lastHeard;
    private @Nullable Instant behindSince;
    private @Nullable String lastError;
    private boolean refusing;
    private long roundsDone;
    private long roundsSkipped;
    private long errors;
    private long lastPushBytes;

    protected PeerRow() {}

    private PeerRow(String id) {
        this.id = id;
        source = PeerSource.GOSSIP.label();
    }

    public static Optional<PeerRow> find(EntityManager em, String id) {
        return Names.isNodeId(id) ? Optional.ofNullable(em.find(PeerRow.class, id)) : Optional.empty();
    }

    public static List<PeerRow> all(EntityManager em) {
        return em.createQuery("from PeerRow order by id", PeerRow.class).getResultList();
    }

    /** The row to change, made if need be. Every instance then reads the peers again. */
    public static PeerRow edit(TrustEdit edit, String id) {
        edit.touch();
        return find(edit.em(), id).orElseGet(() -> edit.em().merge(new PeerRow(id)));
    }

    public Peer peer() {
        return new Peer(
                id,
                Labelled.parse(PeerSource.class, "source", source),
                url == null ? null : URI.create(url),
                kemKey == null || signingKey == null
                        ? null
                        : new SiteIdentity(id, KemKey.parse(kemKey), SiteKey.parse(signingKey)),
                absent);
    }

    /** A new address is tried at once, without waiting for a change to send. */
    public void link(PeerSource by, @Nullable URI at) {
        if (at != null && !at.toString().equals(url)) {
            moveTo(cursors().failed());
            lastSync = null;
            lastError = null;
            behindSince = null;
        }
        source = by.label();
        url = Objects.toString(at, null);
    }

    /** A site that pins its keys anew may have lost its data, so gossip with it starts over. */
    public void pin(SiteIdentity identity) {
        kemKey = identity.kemKey().toString();
        signingKey = identity.signingKey().toString();
        absent = false;
        moveTo(SyncCursors.NEW);
    }

    public void setAbsent(boolean next) {
        absent = next;
    }

    /** Whether discovery put it on the allowlist, and so may take it off. */
    public boolean isListed() {
        return listed;
    }

    public void setListed(boolean next) {
        listed = next;
    }

    /** Whether it is known to have this site's keys. */
    public boolean isRegistered() {
        return registered;
    }

    public void setRegistered(boolean next) {
        registered = next;
    }

    /** Whether this site may register with it now, which it may once a minute. */
    public boolean takeRegistrationTurn(Instant now) {
        boolean due = registeredAt == null
                || Duration.between(registeredAt, now).abs().compareTo(BETWEEN_REGISTRATIONS) >= 0;
        if (due) {
            registeredAt = now;
        }
        return due;
    }

    public SyncCursors cursors() {
        return new SyncCursors(sent, received, unsure);
    }

    public void moveTo(SyncCursors next) {
        sent = next.sent();
        received = next.received();
        unsure = next.unsure();
    }

    /** After an exchange that the peer began. */
    public void heard(Instant now) {
        lastSync = now;
        lastHeard = now;
        behindSince = null;
    }

    /** After an exchange that this site began. */
    public void called(Instant now, int pushBytes) {
        heard(now);
        lastError = null;
        registered = true;
        roundsDone++;
        lastPushBytes = pushBytes;
    }

    public void failed(Instant now, ProblemException problem) {
        moveTo(cursors().failed());
        behindSince = Objects.requireNonNullElse(behindSince, now);
        lastError = problem.getMessage();
        refusing = problem.kind() == ProblemException.Kind.UNAUTHENTICATED
                || problem.kind() == ProblemException.Kind.FORBIDDEN;
        errors++;
    }

    public boolean isBehind() {
        return behindSince != null;
    }

    public static void countSkipped(EntityManager em, String id) {
        em.createQuery("update PeerRow set roundsSkipped = roundsSkipped + 1 where id = :id")
                .setParameter("id", id)
                .executeUpdate();
    }

    /** After a check that found the peer running, and still accepting this site. */
    public static void checked(EntityManager em, String id, Instant now) {
        em.createQuery("update PeerRow set lastHeard = :now where id = :id")
                .setParameter("now", now)
                .setParameter("id", id)
                .executeUpdate();
    }

    public PeerStats stats(Instant now) {
        return new PeerStats(
                lastSync,
                behindSince == null
                        ? 0
                        : Math.max(0, Duration.between(behindSince, now).toSeconds()),
                roundsDone,
                roundsSkipped,
                errors,
                lastPushBytes);
    }

    @Nullable
    Instant lastHeard() {
        return lastHeard;
    }

    boolean isRefusing() {
        return refusing;
    }

    @Nullable
    String lastError() {
        return lastError;
    }
}
