package dev.countersign.ejb.platform.site;

import dev.countersign.core.seal.SiteKeys;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Holds the keys with which this site signs and decrypts. They are generated at the first start. */
@ApplicationScoped
public class SiteKeyStore {
    private volatile @Nullable SiteKeys keys;

    @Inject
    Site site;

    @Inject
    SiteSecrets secrets;

    void load(@Observes @Priority(StartedEvent.TRUST - 1) StartedEvent started) {
        keys = SiteKeys.of(
                site.id(),
                secrets.get("site-keys", () -> SiteKeys.generate(site.id()).toSecret()));
    }

    public SiteKeys keys() {
        return Objects.requireNonNull(keys, "The site has not started");
    }
}
