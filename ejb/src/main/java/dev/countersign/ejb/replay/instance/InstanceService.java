package dev.countersign.ejb.replay.instance;

import dev.countersign.core.Product;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.scheduling.Lease;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Lists the site's instances for administrators. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class InstanceService {
    /**
     * The site and its instances, oldest first.
     *
     * @param fingerprint of its keys, as tickets carry it
     * @param version of the instance that answers
     */
    public record SiteView(String id, String fingerprint, String version, List<InstanceView> instances) {}

    @Inject
    Database database;

    @Inject
    Lease lease;

    @Inject
    SiteKeyStore siteKeys;

    @Inject
    Site site;

    @Inject
    InstanceRegistry registry;

    @RequiresRole(Role.VIEWER)
    public SiteView site(Actor actor) {
        SiteIdentity identity = siteKeys.keys().identity();
        return new SiteView(identity.id(), identity.fingerprint(), Product.VERSION, database.read(em -> {
            Optional<UUID> holder = lease.holder(em);
            Instant now = InstanceRegistry.databaseTime(em);
            return em.createQuery("from InstanceRow order by started", InstanceRow.class).getResultList().stream()
                    .map(row -> row.view(holder, site.instance(), registry.condition(), now))
                    .toList();
        }));
    }
}
