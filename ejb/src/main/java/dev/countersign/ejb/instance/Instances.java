package dev.countersign.ejb.instance;

import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.ejb.access.Actor;
import dev.countersign.ejb.access.Needs;
import dev.countersign.ejb.access.Role;
import dev.countersign.ejb.access.RoleCheck;
import dev.countersign.ejb.database.Database;
import dev.countersign.ejb.site.OwnKeys;
import dev.countersign.ejb.site.Site;
import dev.countersign.ejb.timer.Lease;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Describes the site to its administrators. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class Instances {
    /**
     * The site and its instances, oldest first.
     *
     * @param fingerprint of its keys, as tickets carry it
     */
    public record SiteView(String id, String fingerprint, List<InstanceView> instances) {}

    @Inject
    Database database;

    @Inject
    Lease lease;

    @Inject
    OwnKeys own;

    @Inject
    Site site;

    @Needs(Role.VIEWER)
    public SiteView site(Actor actor) {
        SiteIdentity identity = own.keys().identity();
        return new SiteView(identity.id(), identity.fingerprint(), database.read(em -> {
            Optional<UUID> holder = lease.holder(em);
            Instant now = Roster.databaseTime(em);
            return em.createQuery("from InstanceRow order by started", InstanceRow.class).getResultList().stream()
                    .map(row -> row.view(holder, site.instance(), now))
                    .toList();
        }));
    }
}
