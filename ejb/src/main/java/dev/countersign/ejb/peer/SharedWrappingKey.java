package dev.countersign.ejb.peer;

import dev.countersign.core.json.FieldChange;
import dev.countersign.core.secret.Secret;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.WrappingKey;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustMergedEvent;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Event;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Keeps the wrapping key the same at every site. Only its id is gossiped, and a site that lacks the key pulls it. */
@ApplicationScoped
public class SharedWrappingKey {
    /** Fired inside the transaction that replaces the key. */
    public record Replaced(TrustEdit edit) {}

    private record Wanted(String id) {}

    private static final String RECORD_ID = "wrapping-key";
    private static final long CHOSEN = 1;

    @Inject
    WrappingKey key;

    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    SiteMapCache sites;

    @Inject
    SealedMessaging messaging;

    @Inject
    Event<Replaced> replaced;

    /** Proposes a generated key. The oldest site's ranks highest, so a new or wiped site ends nobody's login. */
    public void offer(TrustEdit edit) {
        if (wanted(edit.em()).isEmpty()) {
            String id = WrappingKey.idOf(key.secret(edit.em()));
            Instant founded = edit.em()
                    .createQuery("select min(created) from SiteSecretRow", Instant.class)
                    .getSingleResult();
            ReplicatedRecords.write(edit, RECORD_ID, -founded.toEpochMilli(), null, new Wanted(id));
        }
    }

    /** Returns whether this site now has the key that the sites have agreed on. The peer may not have it yet either. */
    public boolean pullFrom(Peer peer) {
        if (database.read(this::isAligned)) {
            return true;
        }
        Secret offered = Secret.of(messaging.fetch(peer, SiteRoute.WRAPPING_KEY));
        return store.edit(SealedMessaging.actor(peer.id()), edit -> {
            if (!isAligned(edit.em()) && wanted(edit.em()).orElseThrow().equals(WrappingKey.idOf(offered))) {
                take(edit, offered, "pulled from site " + peer.id());
            }
            return isAligned(edit.em());
        });
    }

    /** Throws unless the peer runs, has its pinned keys and accepts this site. It makes the peer write nothing. */
    public void checkAnswers(Peer peer) {
        messaging.fetch(peer, SiteRoute.WRAPPING_KEY);
    }

    /** Anyone may ask, since only the named site can open the answer. */
    public byte[] sealedTo(String site) {
        sites.admitted(site);
        // Checking again after the read, a key that a removal made is never sealed to the site that was removed.
        Secret secret = key.secret();
        store.refresh();
        Peer peer = sites.admitted(site);
        return messaging
                .seal(List.of(peer), SiteRoute.WRAPPING_KEY, secret.exposeBytes())
                .bytes();
    }

    public boolean isAligned(EntityManager em) {
        return wanted(em).map(WrappingKey.idOf(key.secret(em))::equals).orElse(true);
    }

    void replace(TrustEdit edit, Secret next, String reason) {
        take(edit, next, reason);
        ReplicatedRecords.write(edit, RECORD_ID, CHOSEN, null, new Wanted(WrappingKey.idOf(next)));
    }

    void replaceUnlessNew(TrustMergedEvent merged, String reason) {
        if (merged.under(RECORD_ID, Wanted.class).isEmpty()) {
            replace(merged.edit(), Secret.random(), reason);
        }
    }

    private void take(TrustEdit edit, Secret next, String reason) {
        String before = WrappingKey.idOf(key.secret(edit.em()));
        key.replace(edit.em(), next);
        edit.touch();
        edit.audit(
                "wrapping-key.replace",
                WrappingKey.idOf(next),
                reason,
                List.of(new FieldChange(null, "id", before, WrappingKey.idOf(next))));
        replaced.fire(new Replaced(edit));
    }

    private static Optional<String> wanted(EntityManager em) {
        return ReplicatedRecords.find(em, RECORD_ID, Wanted.class).map(Wanted::id);
    }
}
