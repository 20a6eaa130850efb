package dev.countersign.ejb.platform.site;

import dev.countersign.core.secret.Secret;
import dev.countersign.ejb.platform.database.Database;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.util.Optional;
import java.util.function.Supplier;

/** Stores the site's own keys, shared by its instances. Each call reads the database, so cache what you use often. */
@ApplicationScoped
public class SiteSecrets {
    @Inject
    Database database;

    @Inject
    Vault vault;

    @Inject
    Clock clock;

    /** The named secret, made on first use. Instances that race get the same one. */
    public Secret get(String name, Supplier<Secret> generator) {
        return database.findOrInsert(em -> Optional.ofNullable(em.find(SiteSecretRow.class, name)), () -> {
                    // Not under the site's lock, which the caller may hold. A rotation re-encrypts this row later.
                    database.read(SiteState::find).ifPresent(vault::follow);
                    return new SiteSecretRow(name, generator.get(), vault, clock.instant());
                })
                .open(vault);
    }

    /** As a transaction sees it. */
    public Optional<Secret> find(EntityManager em, String name) {
        return Optional.ofNullable(em.find(SiteSecretRow.class, name)).map(row -> row.open(vault));
    }

    public void remove(EntityManager em, String name) {
        Optional.ofNullable(em.find(SiteSecretRow.class, name)).ifPresent(em::remove);
    }

    public void replace(EntityManager em, String name, Secret secret) {
        vault.follow(SiteState.lock(em));
        em.merge(new SiteSecretRow(name, secret, vault, clock.instant()));
    }
}
