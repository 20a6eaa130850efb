package dev.countersign.ejb.fleet.grant;

import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.scheduling.ScheduledJob;
import dev.countersign.ejb.trust.TrustChangeEvent;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/** Records grants for nodes without an agent, and deletes the grants of versions that no longer verify. */
@ApplicationScoped
class GrantMaintenanceJob implements ScheduledJob {
    @Inject
    Database database;

    /** A person installs such a node's secrets, so the node is assumed to have every secret that it ever needed. */
    void recordManualHolders(@Observes TrustChangeEvent event) {
        TrustSnapshot before = event.before();
        TrustSnapshot after = event.edit().trust();
        EntityManager em = event.edit().em();
        String key = event.change().key();
        if (event.change() instanceof TrustChange.OfNode) {
            before.node(key)
                    .filter(GrantMaintenanceJob::isManual)
                    .ifPresent(node -> recordLost(em, node, before, after));
            // A verifier also stops needing a secret when one of its callers changes.
            after.node(key)
                    .filter(node -> isManual(node)
                            && !node.verifies().isEmpty()
                            && !after.revoked().contains(key))
                    .ifPresent(node -> record(em, key, after.keyringHolders().keyringsOf(node), after));
        } else if (event.change() instanceof TrustChange.OfPolicy
                && !after.keyringHolders()
                        .keyringsToVerify(key)
                        .containsAll(before.keyringHolders().keyringsToVerify(key))) {
            before.nodes().stream()
                    .filter(node -> isManual(node) && node.verifies().contains(key))
                    .forEach(node -> recordLost(em, node, before, after));
        }
    }

    @Override
    public Duration every() {
        return Duration.ofMinutes(5);
    }

    @Override
    public void run() {
        database.write(em -> {
            em.createQuery("""
                            delete from GrantRow g where g.secretVersion <> :unrecorded and not exists
                                (from SecretVersionRow v where v.id = g.secretVersion and v.state <> 'retired')""")
                    .setParameter("unrecorded", GrantRow.UNRECORDED_VERSION)
                    .executeUpdate();
            em.createQuery("""
                            delete from GrantRow g where g.secretVersion = :unrecorded and not exists
                                (from GrantRow other where other.node = :anyone)""")
                    .setParameter("unrecorded", GrantRow.UNRECORDED_VERSION)
                    .setParameter("anyone", GrantRow.UNRECORDED_NODE)
                    .executeUpdate();
        });
    }

    private static boolean isManual(Node node) {
        return node.kemKey() == null && !node.pending() && !node.sharedSecretOnly();
    }

    private static void recordLost(EntityManager em, Node node, TrustSnapshot before, TrustSnapshot after) {
        // Since its revocation it has been given nothing.
        if (!before.revoked().contains(node.id())) {
            Set<String> lost = new HashSet<>(before.keyringHolders().keyringsOf(node));
            after.node(node.id()).map(after.keyringHolders()::keyringsOf).ifPresent(lost::removeAll);
            record(em, node.id(), lost, before);
        }
    }

    private static void record(EntityManager em, String node, Set<String> keyrings, TrustSnapshot trust) {
        GrantRecorder.record(
                em,
                node,
                keyrings.stream().flatMap(name -> trust.keyring(name).stream()).toList());
    }
}
