package dev.countersign.core.seal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Digests;
import dev.countersign.core.Names;
import dev.countersign.core.node.KemKey;
import java.util.Objects;

/** A site's id and public keys, as nodes and other sites pin them. */
public record SiteIdentity(String id, KemKey kemKey, SiteKey signingKey) {
    public SiteIdentity {
        Names.nodeId("id", id);
        Objects.requireNonNull(kemKey);
        Objects.requireNonNull(signingKey);
    }

    /** The hex SHA-256 of the id and both keys. */
    public String fingerprint() {
        return Digests.sha256Hex((id + "\n" + kemKey + "\n" + signingKey).getBytes(UTF_8));
    }
}
