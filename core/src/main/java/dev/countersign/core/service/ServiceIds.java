package dev.countersign.core.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.rejection.RejectionIds;
import dev.countersign.core.scheme.Hmac;
import dev.countersign.core.secret.Secret;
import java.util.HexFormat;

/**
 * Derives separate rejection ids for one service. With the site's own key, a service could read the reason out of any
 * id, and write into any group.
 */
public record ServiceIds(Secret siteKey, String node) {
    /** The key that the service is given. */
    public Secret key() {
        return Secret.of(Hmac.of(siteKey, ("service key\n" + node).getBytes(UTF_8)));
    }

    /** The id under which the site stores a group that the service reports. */
    String stored(String group) {
        return HexFormat.of()
                .formatHex(Hmac.of(siteKey, ("service group\n" + node + "\n" + group).getBytes(UTF_8)), 0, Long.BYTES);
    }

    /** Where the rejection is stored, if it was this service that gave a caller the id. */
    public RejectionIds.Parts find(String callersId) {
        RejectionIds.Parts given = new RejectionIds(key()).parts(callersId);
        return new RejectionIds.Parts(stored(given.group()), given.sample());
    }
}
