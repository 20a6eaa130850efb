package dev.countersign.ejb.peer;

import dev.countersign.core.quorum.SiteMode;
import dev.countersign.core.seal.SiteIdentity;
import java.util.List;

/**
 * What a site tells all others about itself.
 *
 * @param links the sites that it calls
 * @param pinned the sites whose keys it has
 */
public record Announcement(SiteIdentity identity, SiteMode mode, List<String> links, List<String> pinned) {
    static final String PREFIX = "site/";
}
