package dev.countersign.ejb.keyring.rotation;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.grant.KnownVersions;
import dev.countersign.ejb.fleet.replica.ReplicasShutOutEvent;
import dev.countersign.ejb.trust.TrustChangeEvent;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustMergedEvent;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** Replaces every secret that a node knows, in the transaction that revokes or deletes it. */
@ApplicationScoped
class RotationOnRevocation {
    @Inject
    KnownVersions knownVersions;

    void changedHere(@Observes TrustChangeEvent event) {
        if (!event.local()) {
            return;
        }
        if (event.change() instanceof TrustChange.OfRevocation of && of.revoked()) {
            replace(event.edit(), of.key(), event.before(), of.key() + " was revoked");
        } else if (event.change() instanceof TrustChange.OfNode of && of.removes()) {
            deleted(event.edit(), of.key(), event.before());
        }
    }

    /** The other site has replaced what it gave the node, and does not know what this site gave. */
    void changedElsewhere(@Observes TrustMergedEvent merged) {
        TrustEdit edit = merged.edit();
        // A revocation counts even if it arrives together with the ticket that lifted it.
        written(edit, "RevocationRow where").stream()
                .filter(id -> edit.trust().revoked().contains(id)
                        || !merged.before().revoked().contains(id))
                .forEach(id -> replace(edit, id, merged.before(), id + " was revoked"));
        written(edit, "NodeRow where deleted = true and").forEach(id -> deleted(edit, id, merged.before()));
    }

    /** Grants are recorded by node, so a replica counts as knowing all that its node does. */
    void replicasShutOut(@Observes ReplicasShutOutEvent event) {
        replace(event.edit(), event.node(), event.edit().trust(), event.cause() + " (node " + event.node() + ")");
    }

    /** A node that nobody approved was given nothing, and an unapproved caller must not be able to start rotations. */
    private void deleted(TrustEdit edit, String id, TrustSnapshot before) {
        if (before.node(id)
                .filter(node -> !node.pending() && !node.sharedSecretOnly())
                .isPresent()) {
            replace(edit, id, before, id + " was deleted");
        }
    }

    private void replace(TrustEdit edit, String id, TrustSnapshot before, String cause) {
        Set<UUID> known = before.revoked().contains(id)
                ? knownVersions.recorded(edit.em(), id)
                : knownVersions.of(edit.em(), id, before);
        if (!known.isEmpty()) {
            for (Keyring keyring : edit.trust().keyrings()) {
                RotationStepWriter.store(
                        edit, keyring, keyring.compromise(known, edit.now()), "rotate", "because " + cause);
            }
        }
    }

    private static List<String> written(TrustEdit edit, String rows) {
        return edit.em()
                .createQuery("select id from " + rows + " revision = :revision", String.class)
                .setParameter("revision", edit.touch())
                .getResultList();
    }
}
