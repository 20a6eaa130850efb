package dev.countersign.ejb.access;

import dev.countersign.core.policy.AddressRanges;
import dev.countersign.ejb.site.Settings;
import dev.countersign.ejb.site.Started;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;

/** The proxies whose forwarded headers are believed. */
@ApplicationScoped
public class TrustedProxies {
    private volatile AddressRanges ranges = AddressRanges.NONE;

    @Inject
    Settings settings;

    void load(@Observes Started started) {
        ranges = settings.parsed("TRUSTED_PROXIES", AddressRanges::parse).orElse(AddressRanges.NONE);
    }

    public AddressRanges ranges() {
        return ranges;
    }
}
