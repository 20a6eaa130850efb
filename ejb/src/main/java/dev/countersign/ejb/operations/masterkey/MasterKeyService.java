package dev.countersign.ejb.operations.masterkey;

import dev.countersign.core.ProblemException;
import dev.countersign.core.json.FieldChange;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.SiteState;
import dev.countersign.ejb.platform.site.Vault;
import dev.countersign.ejb.replay.instance.InstanceRegistry;
import dev.countersign.ejb.replay.instance.InstanceRow;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;

/** Switches the site to the next master key, once every instance has it. {@link ReencryptionJob} does the rest. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class MasterKeyService {
    @Inject
    Database database;

    @Inject
    TrustStore store;

    @Inject
    Vault vault;

    @Inject
    InstanceRegistry registry;

    @RequiresRole(Role.VIEWER)
    public MasterKeyStatus status(Actor actor) {
        return database.read(em -> status(em, SiteState.find(em).orElseThrow()));
    }

    /** Repeating it while secrets are left changes nothing. */
    @RequiresRole(Role.ADMIN)
    public MasterKeyStatus rotate(Actor actor) {
        MasterKeyStatus current = status(actor);
        String next = vault.nextKeyId()
                .or(() -> Optional.of(current.key()).filter(key -> current.secretsLeft() > 0))
                .orElseThrow(() -> ProblemException.conflict(
                        "There is no next master key. Give every instance 32 random bytes as base64, in the file"
                                + " next-master-key of its home folder or in COUNTERSIGN_NEXT_MASTER_KEY."));
        registry.renew();
        store.change(actor, edit -> {
            SiteState site = SiteState.lock(edit.em());
            MasterKeyStatus before = status(edit.em(), site);
            if (before.key().equals(next)) {
                return;
            }
            if (before.secretsLeft() > 0) {
                throw ProblemException.conflict("The last rotation of the master key has not finished. Wait for it.");
            }
            if (!before.lackingNext().isEmpty()) {
                throw ProblemException.conflict("These instances do not have master key " + next + " yet: "
                        + String.join(", ", before.lackingNext()) + ". Each looks for it every 5 seconds.");
            }
            site.useMasterKey(next);
            edit.audit(
                    "master-key.rotate",
                    next,
                    "from " + before.key(),
                    List.of(new FieldChange(null, "key", before.key(), next)));
        });
        // The heartbeat moves this instance's key files.
        registry.renew();
        return status(actor);
    }

    private MasterKeyStatus status(EntityManager em, SiteState site) {
        Optional<String> next = vault.offeredKeyId().filter(id -> !id.equals(site.masterKeyId()));
        List<InstanceRow> instances = InstanceRow.serving(em);
        List<String> problems = instances.stream()
                .flatMap(instance ->
                        instance
                                .masterKeyProblem()
                                .map(problem -> "Instance " + instance.name() + ": " + problem)
                                .stream())
                .toList();
        List<String> lacking = instances.stream()
                .filter(instance ->
                        next.isPresent() && !instance.nextMasterKeyId().equals(next))
                .map(InstanceRow::name)
                .toList();
        return new MasterKeyStatus(
                site.masterKeyId(), next.orElse(null), lacking, ReencryptionJob.left(em, site.masterKeyId()), problems);
    }
}
