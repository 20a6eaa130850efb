package dev.countersign.ejb.rotation;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.trust.Changing;
import dev.countersign.ejb.trust.TrustEdit;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** Starts a rotation of every keyring that a node held, in the transaction that revokes it. */
@ApplicationScoped
class RotationOnRevocation {
    void rotate(@Observes Changing changing) {
        String id = changing.change().key();
        // The site that revokes a node sends the new versions along with the revocation.
        if (changing.local()
                && changing.change() instanceof TrustChange.OfRevocation revocation
                && revocation.revoked()
                && !changing.before().revoked().contains(id)) {
            TrustEdit edit = changing.edit();
            for (Keyring keyring : heldBy(id, changing.before(), edit.em())) {
                KeyringSteps.store(
                        edit, keyring, keyring.compromise(edit.now()), "rotate", "because " + id + " was revoked");
            }
        }
    }

    /** Those that it is entitled to, and those that it was seen to sign with, as it may have been entitled before. */
    private static List<Keyring> heldBy(String id, TrustSnapshot trust, EntityManager em) {
        Set<String> entitled = trust.node(id).map(trust.holdings()::keyringsOf).orElse(Set.of());
        Set<UUID> used =
                Set.copyOf(em.createQuery("select secretVersion from VersionUseRow where node = :id", UUID.class)
                        .setParameter("id", id)
                        .getResultList());
        return trust.keyrings().stream()
                .filter(keyring -> entitled.contains(keyring.name())
                        || keyring.accepted().stream().anyMatch(version -> used.contains(version.id())))
                .toList();
    }
}
